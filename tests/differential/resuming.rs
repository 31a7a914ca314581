//! Runs that are stopped at each of their steps and taken up again, and lifts that are fed from elsewhere.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use crate::common::{self, Random, Scratch, Shape, prime};
use escalier::internals::eager;
use escalier::{
    CancelToken, Config, ErrorKind, Field, FractionField, GaloisField, Ideal, Job, NumberField, Order, PolyRing,
    Rationals, Result, Scheduler, systems,
};

/// The answer of runs that are each cancelled after a few more reports than the last, and how often work was taken up.
fn in_stages<F: Field>(ideal: &Ideal<F>, ask: &dyn Fn(&Ideal<F>) -> Result<String>) -> (String, usize) {
    let folder = Scratch::new();
    let resumed = Arc::new(AtomicUsize::new(0));
    for patience in 1.. {
        let token = CancelToken::new();
        let (stopper, counter, reports) = (token.clone(), resumed.clone(), AtomicUsize::new(0));
        let config = eager(Config::new()).checkpoint(&*folder, "test").cancel_token(token).threads(1);
        let config = config.on_progress(move |_| {
            if reports.fetch_add(1, Relaxed) + 1 == patience + patience * patience / 8 {
                stopper.cancel();
            }
        });
        let config = config.on_explain(move |line| {
            counter.fetch_add(usize::from(line.contains("resumed") || line.contains("saved earlier")), Relaxed);
        });
        match ask(&Ideal::new(ideal.ring(), ideal.generators().to_vec()).unwrap().with_config(config)) {
            Ok(answer) => return (answer, resumed.load(Relaxed)),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Cancelled, "{error}"),
        }
    }
    unreachable!()
}

fn basis<F: Field>(ideal: &Ideal<F>) -> Result<String> {
    Ok(ideal.basis()?.to_string())
}

fn resumes<F: Field>(ideal: &Ideal<F>) -> usize {
    let (answer, resumed) = in_stages(ideal, &basis);
    assert_eq!(answer, basis(ideal).unwrap());
    resumed
}

fn dependent<F: Field>(field: F) -> Ideal<F> {
    let ring = PolyRing::new(field, ["x", "y"], Order::lex()).unwrap();
    Ideal::new(&ring, ring.parse_list("10^40*x^2 + a*y - 3^50, x*y^2 + (a + 1)*x - 7^30").unwrap()).unwrap()
}

fn cube_root_of_2() -> NumberField {
    NumberField::new(&PolyRing::new(Rationals, ["a"], Order::lex()).unwrap().parse("a^3 - 2").unwrap()).unwrap()
}

#[test]
fn a_run_that_is_stopped_at_any_step_goes_on_to_the_same_basis() {
    let _kernels = crate::KERNELS.read();
    let random = &mut Random(111);
    let mut resumed = [0; 2];
    for case in 0..common::cases(0).max(1500) / 40 {
        let p = [2, 32003, u64::MAX - 58][case % 3];
        let ring = common::ring(
            prime(p),
            if p == 2 { 7 } else { 3 },
            common::orders(if p == 2 { 7 } else { 3 })[case % 8].clone(),
        );
        let mut generators = random.system(&ring, Shape { generators: 3, terms: 6, degree: 2, homogeneous: false });
        if p == 2 {
            generators.extend(ring.field_equations().unwrap());
        }
        resumed[usize::from(p == 2)] += resumes(&Ideal::new(&ring, generators).unwrap());
    }
    assert!(resumed.iter().all(|&count| count > 10), "{resumed:?}");
    assert!(resumes(&systems::cyclic(GaloisField::new(5, 2, "a").unwrap(), 5, Order::grevlex()).unwrap()) > 0);
    assert!(resumes(&systems::cyclic(common::bn254(), 5, Order::grevlex()).unwrap()) > 0);
}

#[test]
fn whatever_lifts_goes_on_from_its_saved_images() {
    let _kernels = crate::KERNELS.read();
    for order in [Order::grevlex(), Order::lex()] {
        assert!(resumes(&systems::katsura(Rationals, 5, order).unwrap()) > 0);
    }
    assert!(resumes(&dependent(FractionField::new(Rationals, ["a"]).unwrap())) > 0);
    assert!(resumes(&dependent(cube_root_of_2())) > 0);
    let katsura = systems::katsura(Rationals, 5, Order::grevlex()).unwrap();
    let solve = |ideal: &Ideal<Rationals>| Ok(ideal.parametrization()?.minimal_polynomial().to_string());
    let (answer, resumed) = in_stages(&katsura, &solve);
    assert!(answer == solve(&katsura).unwrap() && resumed > 0);
}

/// Does some of each job as soon as it is announced.
#[derive(Default)]
struct Prompt {
    images: Mutex<Vec<(u128, Vec<u8>)>>,
    taken: AtomicUsize,
}

impl Scheduler for Prompt {
    fn announce(&self, job: &Job) {
        let job = Job::from_bytes(job.as_bytes()).unwrap();
        let mut images = Vec::from_iter(job.image(2_147_483_647, &Config::new()).unwrap());
        job.work(&Config::new().threads(1), |image| {
            images.extend([image.clone(), image]);
            images.len() < 8
        })
        .unwrap();
        self.images.lock().unwrap().extend(images.into_iter().map(|image| (job.id(), image)));
    }

    fn receive(&self, job: u128) -> Vec<Vec<u8>> {
        let images: Vec<_> =
            self.images.lock().unwrap().extract_if(.., |image| image.0 == job).map(|image| image.1).collect();
        self.taken.fetch_add(images.len(), Relaxed);
        images
    }

    fn withdraw(&self, _: u128) {}
}

fn is_fed<F: Field>(ideal: &Ideal<F>, ask: &dyn Fn(&Ideal<F>) -> Result<String>) {
    let scheduler = Arc::new(Prompt::default());
    let fed = ask(&ideal.clone().with_config(eager(Config::new()).scheduler(scheduler.clone())));
    assert_eq!(fed, ask(ideal));
    assert!(scheduler.taken.load(Relaxed) > 0);
}

#[test]
fn images_from_a_scheduler_lead_to_the_same_answer_even_if_they_come_twice() {
    let _kernels = crate::KERNELS.read();
    let katsura = |order| systems::katsura(Rationals, 5, order).unwrap();
    is_fed(&katsura(Order::grevlex()), &basis);
    is_fed(&katsura(Order::lex()), &basis);
    is_fed(&katsura(Order::grevlex()), &|ideal| Ok(ideal.eliminate(["x0", "x1", "x2", "x3"])?.to_string()));
    is_fed(&katsura(Order::grevlex()), &|ideal| Ok(ideal.parametrization()?.minimal_polynomial().to_string()));
    is_fed(&dependent(FractionField::new(Rationals, ["a"]).unwrap()), &basis);
    is_fed(&dependent(cube_root_of_2()), &basis);
}
