//! From a system that is read to an ideal over the field that it calls for.

use std::collections::HashSet;
use std::fs::File;
use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState};
use std::path::Path;

use crate::{
    Basis, BigPrimeField, BigUint, Config, FractionField, HybridField, Ideal, Order, PolyRing, Polynomial, PrimeField,
    Rationals, System, Trust,
};

use crate::program::arguments::{Options, Source, Verb};
use crate::program::domains::Domain;
use crate::program::extension::Extension;
use crate::program::failure::Failure;
use crate::program::input;
use crate::program::problem::{Posed, Problem};

/// An ideal that still lacks its options, which are settled only when the reading is over.
pub type Unconfigured = Box<dyn FnOnce(Config) -> Result<Box<dyn Problem>, Failure>>;

/// A system that is read, and waits for its field.
pub struct Job<'a> {
    options: &'a Options,
    system: System,
    parameters: Vec<String>,
    extension: Option<Extension<'a>>,
    /// The declared names that are no part of the field. Those to eliminate come first.
    variables: Vec<String>,
    order: Order,
    /// The polynomials to reduce.
    dividends: Option<(&'a Source, System)>,
    printed_names: Vec<String>,
}

impl<'a> Job<'a> {
    pub fn new(verb: &'a Verb, options: &'a Options, system: System) -> Result<Self, Failure> {
        let parameters = options.parameters();
        let printed_names = system.variables().to_vec();
        let extension = options.extension.as_deref().map(Extension::new).transpose()?;
        let is_generator = |name: &String| extension.as_ref().is_some_and(|extension| extension.name == name);
        let variables = printed_names.iter().filter(|name| !parameters.contains(name) && !is_generator(name));
        let variables = variables.cloned().collect();
        let order = options.order.clone();
        let mut job = Job { options, system, parameters, extension, variables, order, dividends: None, printed_names };
        match verb {
            Verb::Eliminate { variables, .. } => job.prepare_elimination(variables)?,
            Verb::Reduce { polynomials } => job.read_dividends(polynomials)?,
            _ => {}
        }
        Ok(job)
    }

    /// The names that the first line of a printed basis declares.
    pub fn printed_names(&self) -> Vec<String> {
        self.printed_names.clone()
    }

    /// Moves the variables to eliminate into a first block. `--order` is left for the others.
    fn prepare_elimination(&mut self, eliminated: &[String]) -> Result<(), Failure> {
        let declared: HashSet<&String> = self.system.variables().iter().collect();
        let mut seen = HashSet::new();
        for name in eliminated {
            let fault = if name.is_empty() {
                "a name is missing in the list of variables to eliminate".to_owned()
            } else if !declared.contains(name) {
                format!("cannot eliminate `{name}`: it is not a declared variable")
            } else if self.parameters.contains(name) {
                format!("cannot eliminate `{name}`: it is a parameter")
            } else if self.extension.as_ref().is_some_and(|extension| extension.name == name) {
                format!("cannot eliminate `{name}`: it generates the field")
            } else if !seen.insert(name) {
                format!("`{name}` is listed twice among the variables to eliminate")
            } else {
                continue;
            };
            return Err(Failure::input(fault));
        }
        let (first, remaining): (Vec<_>, Vec<_>) = self.variables.drain(..).partition(|name| seen.contains(name));
        if remaining.is_empty() {
            return Err(Failure::input("cannot eliminate every variable; `info` tells whether there are solutions"));
        }
        if let Err(error) = PolyRing::new(Rationals, &remaining, self.options.order.clone()) {
            return Err(Failure::input(format!("--order applies to the variables that remain: {error}")));
        }
        self.order = Order::elimination(first.len());
        self.variables = [first, remaining].concat();
        self.printed_names.retain(|name| !seen.contains(name));
        Ok(())
    }

    fn read_dividends(&mut self, source: &'a Source) -> Result<(), Failure> {
        let is_piped = matches!(source, Source::File(file) if input::is_standard_input(file));
        if is_piped && input::is_standard_input(&self.options.file) {
            return Err(Failure::input("the system and --from cannot both be standard input"));
        }
        let dividends = input::read_dividends(source, self.system.variables(), self.characteristic())?;
        self.dividends = Some((source, dividends));
        Ok(())
    }

    /// The one place where the field is chosen: the simplest that the input allows.
    pub fn into_ideal(self) -> Result<Unconfigured, Failure> {
        self.check_flags()?;
        if let Some(extension) = &self.extension {
            return match u64::try_from(self.characteristic()) {
                Ok(0) => self.over(extension.of_rationals()?),
                Ok(p) => self.over(extension.of_prime_field(p)?),
                Err(_) => Err(Failure::input("--extension needs a characteristic below 2^64")),
            };
        }
        // Reading over the plain field stops at the first parameter, if any occurs.
        match self.without_parameters() {
            Err(_) if !self.parameters.is_empty() => self.with_parameters(),
            outcome => outcome,
        }
    }

    fn without_parameters(&self) -> Result<Unconfigured, Failure> {
        match u64::try_from(self.characteristic()) {
            Ok(0) if self.options.hybrid => self.over_hybrid_numbers(),
            Ok(0) => self.over(Rationals),
            Ok(p) => self.over(PrimeField::new(p)?),
            Err(_) => self.over(BigPrimeField::new(self.characteristic().clone())?),
        }
    }

    fn with_parameters(&self) -> Result<Unconfigured, Failure> {
        match u64::try_from(self.characteristic()) {
            Ok(0) => self.over(FractionField::new(Rationals, &self.parameters)?),
            Ok(p) => self.over(FractionField::new(PrimeField::new(p)?, &self.parameters)?),
            Err(_) => Err(Failure::input("--parameters needs a characteristic below 2^64")),
        }
    }

    fn characteristic(&self) -> &BigUint {
        self.options.characteristic.as_ref().unwrap_or(self.system.characteristic())
    }

    fn check_flags(&self) -> Result<(), Failure> {
        if self.options.boolean && *self.characteristic() != 2u32.into() {
            return Err(Failure::input("--boolean needs the characteristic 2, from the file or from --characteristic"));
        }
        if self.options.hybrid && self.characteristic().bits() > 0 {
            return Err(Failure::input("--hybrid needs the characteristic 0"));
        }
        if let Some(name) = self.parameters.iter().find(|name| !self.system.variables().contains(name)) {
            return Err(Failure::input(format!("the parameter `{name}` is not a declared variable")));
        }
        Ok(())
    }

    /// The field equations over GF(2), whose coefficients are all 1.
    fn field_equations(&self) -> Result<Vec<Polynomial<PrimeField>>, Failure> {
        Ok(PolyRing::new(PrimeField::new(2)?, &self.variables, Order::grevlex())?.field_equations()?)
    }

    /// Chooses the prime of hybrid numbers.
    fn hybrid_seed(&self) -> u64 {
        // The keys of a `RandomState` come from the operating system, so no input can be built to meet the prime.
        let Some(seed) = self.options.seed else { return RandomState::new().build_hasher().finish() };
        let mut hasher = DefaultHasher::new();
        (seed, format!("{:?}", self.system)).hash(&mut hasher);
        hasher.finish()
    }

    /// A saved basis brings its own prime.
    fn over_hybrid_numbers(&self) -> Result<Unconfigured, Failure> {
        let saved: Option<Basis<HybridField>> = self.options.load.as_deref().map(read_basis).transpose()?;
        let field = saved.as_ref().map_or_else(|| HybridField::new(self.hybrid_seed()), |basis| *basis.ring().base());
        self.beside(saved, field)
    }

    fn over<F: Domain>(&self, field: F) -> Result<Unconfigured, Failure> {
        self.beside(None, field)
    }

    /// `saved` is the basis of `--load`, if that has been read already.
    fn beside<F: Domain>(&self, saved: Option<Basis<F>>, field: F) -> Result<Unconfigured, Failure> {
        let ring = PolyRing::new(field, &self.variables, self.order.clone())?;
        let mut generators =
            self.system.polynomials(&ring).map_err(|error| Failure::from(error).in_file(&self.options.file))?;
        if self.options.boolean {
            for equation in self.field_equations()? {
                generators.push(ring.polynomial(equation.terms().map(|(_, monomial)| (ring.base().one(), monomial)))?);
            }
        }
        let dividends = match &self.dividends {
            Some((source, list)) => list.polynomials(&ring).map_err(|error| Failure::from(error).in_source(source))?,
            None => Vec::new(),
        };
        let ideal = Ideal::new(&ring, generators)?;
        let load = self.options.load.clone();
        let trust = if self.options.trust { Trust::AsSaved } else { Trust::Verify };
        Ok(Box::new(move |config| {
            let mut ideal = ideal.with_config(config);
            if let Some(path) = load {
                let basis = saved.map_or_else(|| read_basis(&path), Ok)?;
                ideal = with_saved_basis(ideal, basis, trust).map_err(|error| Failure::from(error).in_file(&path))?;
            }
            Ok(Box::new(Posed { ideal, dividends }))
        }))
    }
}

fn read_basis<F: Domain>(path: &Path) -> Result<Basis<F>, Failure> {
    let file = File::open(path).map_err(|error| Failure::io("read it", &error));
    file.and_then(|file| Ok(Basis::read(file)?)).map_err(|failure| failure.in_file(path))
}

/// The basis may have the variables in another sequence, since `eliminate` moves some to the front.
fn with_saved_basis<F: Domain>(ideal: Ideal<F>, basis: Basis<F>, trust: Trust) -> crate::Result<Ideal<F>> {
    let (own, saved) = (ideal.ring(), basis.ring());
    let is_permuted = own.base() == saved.base()
        && own.variables() != saved.variables()
        && HashSet::<&String>::from_iter(own.variables()) == HashSet::from_iter(saved.variables());
    if is_permuted {
        ideal.to_ring(saved)?.with_basis(basis, trust)?.to_ring(own)
    } else {
        ideal.with_basis(basis, trust)
    }
}
