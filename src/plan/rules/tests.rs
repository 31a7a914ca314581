//! Which plan each kind of input gets. A plan is written here as its steps, with the parts of each in parentheses.

use crate::algebra::fields::{FractionField, PrimeField, Rationals};
use crate::algebra::monomial::Order;
use crate::algebra::poly::PolyRing;
use crate::algebra::ring::Field;
use crate::base::config::{Config, Engine};
use crate::engine::{Answer, Check};
use crate::plan::{Known, Plan, Problem, Question};

/// Three dense quadrics, in which the rules find no structure.
const GENERIC: &str = "x^2 + 2x*y + y*z + z^2 + x + 1, x^2 + y^2 + 3x*z + y + 2, x^2 + x*y + 5z^2 + y^2 + z";

fn outline(plan: &Plan) -> String {
    let parts: Vec<String> = plan.parts().into_iter().map(outline).collect();
    if parts.is_empty() { plan.step.to_string() } else { format!("{} ({})", plan.step, parts.join(" | ")) }
}

fn prime(p: u64) -> PrimeField {
    PrimeField::new(p).unwrap()
}

/// The plan when a basis under `known` is at hand for so many generators.
fn plan_knowing<F: Field>(
    question: Question,
    ring: &PolyRing<F>,
    text: &str,
    known: Option<(Order, usize)>,
    config: &Config,
) -> String {
    let generators = ring.parse_list(text).unwrap();
    let basis = |order| Answer::whole(&ring.with_order(order).unwrap(), Vec::new(), Check::Certified);
    let known: Vec<_> =
        known.into_iter().map(|(order, count)| Known { basis: basis(order), generators: count }).collect();
    outline(&Plan::new(&question, &Problem { known: &known, ..Problem::new(ring, &generators) }, config))
}

fn ring<F: Field>(field: F, order: &str) -> PolyRing<F> {
    PolyRing::new(field, ["x", "y", "z"], order.parse().unwrap()).unwrap()
}

fn plan<F: Field>(question: Question, field: F, order: &str, text: &str) -> String {
    plan_knowing(question, &ring(field, order), text, None, &Config::new())
}

fn basis_plan<F: Field>(field: F, order: &str, text: &str, config: Config) -> String {
    plan_knowing(Question::Basis(order.parse().unwrap()), &ring(field, order), text, None, &config)
}

#[test]
fn a_graded_basis_modulo_a_prime_takes_one_engine() {
    let with = |engine| basis_plan(prime(101), "grevlex", GENERIC, Config::new().engine(engine));
    assert_eq!([Engine::Auto, Engine::Gvw, Engine::Buchberger].map(with), ["F4", "GVW", "Buchberger"]);
    let boolean = "x^2 + x, y^2 + y, z^2 + z, x*y + y*z + z + 1";
    assert_eq!(basis_plan(prime(2), "grevlex", boolean, Config::new()), "Boolean F4");
    assert_eq!(basis_plan(prime(2), "grevlex", boolean, Config::new().max_degree(5)), "F4");
    assert_eq!(basis_plan(prime(101), "grevlex", GENERIC, Config::new().prereduce(true)), "prereduce (F4)");
}

#[test]
fn other_orders_race_a_conversion_against_the_direct_run() {
    let lex = |config| basis_plan(prime(101), "lex", GENERIC, config);
    assert_eq!(lex(Config::new()), "race 5:1 (change the order to lex (the grevlex basis) | F4)");
    assert_eq!(
        lex(Config::new().engine(Engine::Gvw)),
        "race 5:1 (change the order to lex (the grevlex basis) | homogenize (GVW))"
    );
    assert_eq!(lex(Config::new().max_degree(3)), "F4");
}

#[test]
fn over_q_only_the_result_is_lifted() {
    let f4 = || Config::new().engine(Engine::F4);
    assert_eq!(basis_plan(Rationals, "grevlex", GENERIC, f4()), "prove if quick (lift (F4))");
    let modular = "race 5:1 (change the order to lex (under grevlex (F4)) | F4)";
    assert_eq!(basis_plan(Rationals, "lex", GENERIC, f4()), format!("prove if quick (lift ({modular}))"));
    let eliminant = plan_knowing(Question::Eliminant(1), &ring(Rationals, "lex"), GENERIC, None, &f4());
    assert_eq!(eliminant, format!("keep what is free of 1 variables (lift ({modular}))"));
}

#[test]
fn small_systems_over_q_get_an_exact_run() {
    let grevlex = |text: &str| basis_plan(Rationals, "grevlex", text, Config::new());
    assert_eq!(grevlex(GENERIC), "try briefly (Buchberger | prove if quick (lift (F4)))");
    assert_eq!(grevlex(&format!("7^1000 + {GENERIC}")), "race 1:1 (prove if quick (lift (F4)) | Buchberger)");
}

#[test]
fn a_certificate_races_the_exact_run() {
    let certified = |config: Config| basis_plan(Rationals, "grevlex", GENERIC, config.certify(true));
    let plan = certified(Config::new());
    assert!(plan.starts_with("race") && plan.contains("prove (lift (F4))") && plan.contains("Buchberger"), "{plan}");
    assert_eq!(certified(Config::new().max_degree(3)), "Buchberger");
}

#[test]
fn exact_runs_in_characteristic_zero_guard_against_falls_in_degree() {
    let functions = || FractionField::new(Rationals, ["a"]).unwrap();
    let guarded = "race 5:1 (Buchberger | homogenize (Buchberger))";
    assert_eq!(basis_plan(functions(), "grevlex", GENERIC, Config::new().certify(true)), guarded);
    assert_eq!(basis_plan(Rationals, "grevlex", GENERIC, Config::new().engine(Engine::Buchberger)), guarded);
    let homogeneous = "x^2 + a*y*z + z^2, x^2 + x*y + y^2 + z^2";
    assert_eq!(basis_plan(functions(), "grevlex", homogeneous, Config::new().certify(true)), "Buchberger");
    let interpolated = "try briefly (Buchberger | race 16:1 (interpolate (F4) | Buchberger))";
    assert_eq!(basis_plan(functions(), "grevlex", homogeneous, Config::new()), interpolated);
}

#[test]
fn known_bases_are_not_computed_again() {
    let knowing = |known| {
        let question = Question::Basis(Order::grevlex());
        plan_knowing(question, &ring(prime(101), "grevlex"), GENERIC, Some((Order::grevlex(), known)), &Config::new())
    };
    assert_eq!([3, 2].map(knowing), ["the grevlex basis", "extend by F4"]);
}

#[test]
fn questions_that_do_not_depend_on_the_order_take_the_cheapest() {
    let in_lex = |question| plan(question, prime(101), "lex", GENERIC);
    assert_eq!(in_lex(Question::Leads), "the grevlex basis");
    assert_eq!(in_lex(Question::Membership), "reduce to zero (the grevlex basis)");
    assert_eq!(in_lex(Question::NormalForms), "reduce (the lex basis)");
    let at_hand = Some((Order::lex(), 3));
    let membership = plan_knowing(Question::Membership, &ring(prime(101), "lex"), GENERIC, at_hand, &Config::new());
    assert_eq!(membership, "reduce to zero (the lex basis)");
}

#[test]
fn leads_are_lifted_only_under_certify() {
    let leads = |config| plan_knowing(Question::Leads, &ring(Rationals, "grevlex"), GENERIC, None, &config);
    assert_eq!(leads(Config::new()), "let primes vote");
    assert_eq!(leads(Config::new().certify(true)), "the grevlex basis");
    assert_eq!(plan(Question::Leads, Rationals, "grevlex", "z - y^2*x, y^2 - x^3 - x^2*y"), "read off the leads");
}

#[test]
fn each_structure_has_its_route() {
    let first_step = |order, text| basis_plan(prime(101), order, text, Config::new());
    assert_eq!(first_step("lex", "x^2 - y*z, y^3 - z^5 - z, z^7 - z - 1"), "inter-reduce");
    assert_eq!(first_step("lex", "x - y^2 - z, y - z^3 - 1"), "substitute all definitions");
    assert_eq!(first_step("grevlex", "z - 2, x*y - z - x, x^2*z - y - 1"), "substitute harmless definitions");
    assert_eq!(first_step("grevlex", "x*y - y - 1, x^2 - y - 2, z^2 - z - 1"), "split into blocks");
    assert_eq!(first_step("grevlex", "x*y - z^2, x^2*z - y"), "the binomial engine");
    let linear: Vec<_> = (1..=10).map(|k| format!("x + {k}*y + {}*z + 1", k * k)).collect();
    let linear = basis_plan(prime(101), "grevlex", &linear.join(","), Config::new());
    assert_eq!(linear, "race 3:1 (F4 | substitute harmless definitions)");
    let chain = first_step("lex", "x - y^3 - z - 1, y - z^3 - 2, x^2 + x*y + z - 5");
    assert!(chain.starts_with("race 8:1 (substitute all definitions |"), "{chain}");
    let curve = first_step("elim:1", "y - x^3 - x - 1, z - x^4 - 2x^2 - x");
    assert!(curve.starts_with("race 5:1 (Hilbert-driven F4 under weights |"), "{curve}");
    let weighted = first_step("lex", "x^2*y + x*y^3 + z^2*y^3 + y^5, x*y^2 + x^2 + z^2*x + y^4");
    assert!(weighted.contains("the weights:2,1,1 basis") && weighted.ends_with("| F4 under weights)"), "{weighted}");
}

#[test]
fn a_named_engine_takes_the_plain_route() {
    assert_eq!(basis_plan(prime(101), "grevlex", "z - 2, x*y - z", Config::new().engine(Engine::F4)), "F4");
}

#[test]
fn generators_that_are_a_basis_divide_as_they_are() {
    let gates = "x - y*z, y^2 - y, z^2 - z";
    assert_eq!(plan(Question::NormalForms, Rationals, "lex", gates), "divide (the generators)");
}

#[test]
fn points_are_found_by_trial_in_a_tiny_field_and_along_a_chain_where_there_is_one() {
    assert_eq!(plan(Question::Points, prime(3), "lex", GENERIC), "try each value (the grevlex basis)");
    assert_eq!(
        plan(Question::Points, prime(101), "grevlex", GENERIC),
        "solve the eliminant (the grevlex basis | find roots (the lex basis))"
    );
    let chain = plan(Question::Points, prime(101), "grevlex", "y - x^3 - 1, z - y^3 - x, z + y - 5");
    assert_eq!(chain, "find roots (reorder the variables (the lex basis))");
}
