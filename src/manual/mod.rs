//! The manual: the pages of `docs/`. Start with [the guide](guide).

// A page links to another by a reference, which it defines at its end as a file. Of two definitions the first counts, so
// here `links.md` comes before the page, and defines each reference as a module.
macro_rules! pages {
    ($($module:ident = $file:literal,)*) => {$(
        #[doc = concat!(include_str!("links.md"), include_str!(concat!("../../docs/", $file)))]
        pub mod $module {}
    )*};
}

pages! {
    architecture = "architecture.md",
    certificate = "certificate.md",
    command_line = "command-line.md",
    components = "components.md",
    domains = "domains.md",
    engines = "engines.md",
    features = "features.md",
    file_format = "file-format.md",
    guide = "guide.md",
    ideals = "ideals.md",
    input_format = "input-format.md",
    long_runs = "long-runs.md",
    options = "options.md",
    p_adic = "p-adic.md",
    parameters = "parameters.md",
    performance = "performance.md",
    planner = "planner.md",
    platforms = "platforms.md",
    python = "python.md",
    rationals = "rationals.md",
    solving = "solving.md",
    threads = "threads.md",
    univariate = "univariate.md",
}

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
