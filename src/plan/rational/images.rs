//! A plan as lifting sees it: one run of an engine modulo a prime, and the stages that follow.

use crate::control::Control;
use crate::engine::f4::{self, Learning, Trace};
use crate::engine::{Output, footprint};
use crate::error::Result;
use crate::modular::{self, Cost, Fit, Image, Recipe, Reduced, Replay, Replayed};
use crate::monomial::Order;
use crate::plan::problem::moved;
use crate::plan::{Answer, Plan, Problem, Stage, Step, execute, stages};
use crate::poly::PolyRing;
use crate::ring::{PrimeField, Rationals};
use crate::solve;

pub(super) struct ImagePlan<'a> {
    /// The order of the run, if it is not the ring's.
    order: Option<&'a Order>,
    run: &'a Plan,
    stages: Vec<&'a Stage>,
}

impl<'a> ImagePlan<'a> {
    pub fn of(plan: &'a Plan) -> Self {
        match &plan.step {
            Step::Under(order, inner) => ImagePlan { order: Some(order), ..ImagePlan::of(inner) },
            Step::Then(inner, stage) => {
                let mut image_plan = ImagePlan::of(inner);
                image_plan.stages.push(stage);
                image_plan
            }
            _ => ImagePlan { order: None, run: plan, stages: Vec::new() },
        }
    }

    pub fn lift(&self, problem: &Problem<Rationals>, control: &Control) -> Result<Fit<Answer<Rationals>>> {
        let ring = match self.order {
            Some(order) => problem.ring.with_order(order.clone())?,
            None => problem.ring.clone(),
        };
        let mut target = ring.clone();
        for stage in &self.stages {
            match stage {
                Stage::ChangeOrder(order, _) => target = target.with_order(order.clone())?,
                Stage::Parametrize { .. } => target = solve::line(Rationals)?,
                Stage::FreeOf(_) | Stage::Remainders | Stage::Membership => {}
            }
        }
        let generators = moved(&ring, problem.generators, control)?;
        Ok(modular::lift(&ring, &generators, self, &target, control)?.map(|output| Answer::new(&target, output)))
    }

    /// Takes the basis of a run through the stages.
    fn finish(&self, ring: &PolyRing<PrimeField>, basis: Output<PrimeField>, control: &Control) -> Result<Fit<Image>> {
        // The exponents of a basis belong to the trace.
        let mut held = control.hold(footprint::of_clones(&basis.polynomials))?;
        let mut answer = Answer::new(ring, basis);
        for stage in &self.stages {
            answer = match stage {
                Stage::Parametrize { make_radical } => {
                    match solve::parametrization_image(ring, &answer, *make_radical, control)? {
                        Ok(image) => Answer::whole(&solve::line(*ring.base())?, image, answer.check()),
                        Err(misfit) => return Ok(Err(misfit)),
                    }
                }
                _ => stages::apply(stage, &answer, &Problem::new(ring, &[]), control)?,
            };
            held.set(footprint::of(&*answer))?;
        }
        let Output { polynomials, truncated, .. } = answer.into_output();
        Ok(Ok(Image { prime: ring.base().modulus(), polynomials, truncated, _held: held }))
    }
}

impl Recipe for ImagePlan<'_> {
    fn compute(&self, (ring, generators): &Reduced, control: &Control) -> Result<Fit<Image>> {
        let basis = execute::run(self.run, &Problem::new(ring, generators), control)?;
        self.finish(ring, basis.into_output(), control)
    }

    fn learn(&self, (ring, generators): &Reduced, control: &Control) -> Result<Fit<(Image, Box<dyn Replay + '_>)>> {
        let (basis, trace) = f4::learn(ring, generators, Learning::Bare, control)?;
        let _held = control.hold(trace.bytes())?;
        let image = self.finish(ring, basis, control)?;
        Ok(image.map(|image| (image, Box::new(Traced { plan: self, trace }) as Box<dyn Replay>)))
    }

    fn gives_basis(&self) -> bool {
        self.stages.is_empty()
    }
}

struct Traced<'a> {
    plan: &'a ImagePlan<'a>,
    trace: Trace,
}

impl Traced<'_> {
    /// The basis of each system that fits the trace. Eight share the lanes, unless one of them is unlucky.
    fn bases(&self, systems: &[Reduced], control: &Control) -> Result<Vec<Option<Output<PrimeField>>>> {
        if let Ok(eight) = systems.try_into()
            && let Some(bases) = self.trace.replay_eight(eight, control)?
        {
            return Ok(bases.into_iter().map(Some).collect());
        }
        systems.iter().map(|(ring, generators)| self.trace.replay(ring, generators, control)).collect()
    }
}

impl Replay for Traced<'_> {
    fn run(&self, systems: &[Reduced], control: &Control) -> Result<Replayed> {
        let bases = self.bases(systems, control)?;
        let mut waiting = control.hold(footprint::of_clones(bases.iter().flatten().flat_map(|b| &b.polynomials)))?;
        let finishing = control.metered();
        let mut images = Vec::new();
        for ((ring, _), basis) in systems.iter().zip(bases) {
            let Some(basis) = basis else { continue };
            waiting.release(footprint::of_clones(&basis.polynomials));
            images.extend(self.plan.finish(ring, basis, &finishing)?);
        }
        Ok(Replayed { images, unshared_work: finishing.work() })
    }

    fn cost(&self) -> Cost {
        Cost { entries: self.trace.work(), bytes: self.trace.bytes(), bytes_per_prime: self.trace.replay_bytes() }
    }

    fn share_of_work(&self, count: usize) -> f64 {
        self.trace.share_of_work(count)
    }
}
