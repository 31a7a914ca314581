//! `escalier._native`: the crate's questions, on plain Python data. The package around it knows SymPy and strings.

mod failure;
mod fields;
mod questions;
mod room;
mod runner;
mod terms;

use escalier::{BigInt, BigUint, ComplexSolution, Config, RealSolution};
use pyo3::prelude::*;
use pyo3::types::PyList;

use failure::{Failure, Outcome};
use questions::{AnyIdeal, Form, Questions, RingDescription};
use runner::{Limits, run};
use terms::{Number, Written, number};

#[pyclass(frozen, module = "escalier._native")]
struct Ideal(AnyIdeal);

impl Ideal {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        limits: Limits<'_>,
        question: impl FnOnce(&dyn Questions) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        let ideal = self.0.clone();
        run(py, &limits, move |config| question(&*ideal.with_limits(config)))
    }
}

/// Converting a large basis takes seconds, so it too looks for Ctrl-C, and lets other threads have a turn.
fn listed(py: Python<'_>, polynomials: Vec<Written>) -> PyResult<Bound<'_, PyList>> {
    let list = PyList::empty(py);
    for polynomial in polynomials {
        list.append(polynomial)?;
        py.detach(|| ());
        py.check_signals()?;
    }
    Ok(list)
}

fn require_floats(mut coordinates: impl Iterator<Item = f64>) -> Outcome<()> {
    const TOO_LARGE: &str = "a coordinate is too large for a float; `real_solutions(digits=…)` gives fractions";
    if coordinates.all(f64::is_finite) { Ok(()) } else { Err(Failure::Limit(TOO_LARGE)) }
}

type List<'py> = PyResult<Bound<'py, PyList>>;

#[pymethods]
impl Ideal {
    #[new]
    fn new(
        py: Python<'_>,
        ring: RingDescription,
        generators: Vec<Written>,
        certify: bool,
        seed: Option<u64>,
        limits: Limits<'_>,
    ) -> PyResult<Self> {
        let mut config = Config::new().certify(certify);
        if let Some(seed) = seed {
            config = config.seed(seed);
        }
        run(py, &limits, move |_| ring.ideal(generators, config)).map(Ideal)
    }

    fn generators<'py>(&self, py: Python<'py>, form: Form, limits: Limits<'_>) -> List<'py> {
        listed(py, self.ask(py, limits, move |ideal| ideal.generators(form))?)
    }

    fn basis<'py>(&self, py: Python<'py>, form: Form, limits: Limits<'_>) -> List<'py> {
        listed(py, self.ask(py, limits, move |ideal| ideal.basis(form))?)
    }

    fn assumptions<'py>(&self, py: Python<'py>, form: Form, limits: Limits<'_>) -> List<'py> {
        listed(py, self.ask(py, limits, move |ideal| ideal.assumptions(form))?)
    }

    fn normal_forms<'py>(&self, py: Python<'py>, polys: Vec<Written>, form: Form, limits: Limits<'_>) -> List<'py> {
        listed(py, self.ask(py, limits, move |ideal| ideal.normal_forms(polys, form))?)
    }

    fn contains(&self, py: Python<'_>, poly: Written, limits: Limits<'_>) -> PyResult<bool> {
        self.ask(py, limits, |ideal| ideal.contains(poly))
    }

    fn radical_contains(&self, py: Python<'_>, poly: Written, limits: Limits<'_>) -> PyResult<bool> {
        self.ask(py, limits, |ideal| ideal.radical_contains(poly))
    }

    fn dimension(&self, py: Python<'_>, limits: Limits<'_>) -> PyResult<Option<usize>> {
        self.ask(py, limits, |ideal| ideal.dimension())
    }

    fn degree(&self, py: Python<'_>, limits: Limits<'_>) -> PyResult<BigUint> {
        self.ask(py, limits, |ideal| ideal.degree())
    }

    fn eliminate(&self, py: Python<'_>, variables: Vec<usize>, limits: Limits<'_>) -> PyResult<Self> {
        self.ask(py, limits, move |ideal| ideal.eliminate(&variables)).map(Ideal)
    }

    fn radical(&self, py: Python<'_>, limits: Limits<'_>) -> PyResult<Self> {
        self.ask(py, limits, |ideal| ideal.radical()).map(Ideal)
    }

    fn components(&self, py: Python<'_>, limits: Limits<'_>) -> PyResult<Vec<Self>> {
        Ok(self.ask(py, limits, |ideal| ideal.components())?.into_iter().map(Ideal).collect())
    }

    fn minimal_primes(&self, py: Python<'_>, limits: Limits<'_>) -> PyResult<Vec<Self>> {
        Ok(self.ask(py, limits, |ideal| ideal.minimal_primes())?.into_iter().map(Ideal).collect())
    }

    fn points(&self, py: Python<'_>, limits: Limits<'_>) -> PyResult<Vec<Vec<BigInt>>> {
        self.ask(py, limits, |ideal| ideal.points())
    }

    fn real_solutions(&self, py: Python<'_>, limits: Limits<'_>) -> PyResult<Vec<Vec<f64>>> {
        self.ask(py, limits, |ideal| {
            let points: Vec<_> = ideal.over_rationals()?.real_solutions()?.iter().map(RealSolution::to_f64).collect();
            require_floats(points.iter().flatten().copied()).map(|()| points)
        })
    }

    /// For each coordinate, the middle of a side that is no longer than 2 to minus `bits`.
    fn refined_solutions(&self, py: Python<'_>, bits: u32, limits: Limits<'_>) -> PyResult<Vec<Vec<Number>>> {
        let middles = move |mut solution: RealSolution| {
            solution.refine(bits)?;
            Ok(solution.bounds().iter().map(|(low, high)| number(&((low + high) / BigInt::from(2)))).collect())
        };
        self.ask(py, limits, move |ideal| ideal.over_rationals()?.real_solutions()?.into_iter().map(middles).collect())
    }

    fn complex_solutions(&self, py: Python<'_>, limits: Limits<'_>) -> PyResult<Vec<Vec<(f64, f64)>>> {
        self.ask(py, limits, |ideal| {
            let solutions = ideal.over_rationals()?.complex_solutions()?;
            let points: Vec<_> = solutions.iter().map(ComplexSolution::to_f64).collect();
            require_floats(points.iter().flatten().flat_map(|&(re, im)| [re, im])).map(|()| points)
        })
    }
}

#[pymodule]
#[pyo3(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Form>()?;
    module.add_class::<Ideal>()
}
