//! Which plan each kind of input gets. A plan is written here as its steps, with the parts of each in parentheses.

use crate::config::{Config, Engine};
use crate::domains::FractionField;
use crate::engine::Check;
use crate::monomial::Order;
use crate::plan::{Answer, Known, Plan, Problem, Question};
use crate::poly::PolyRing;
use crate::ring::{Field, PrimeField, Rationals};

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
    assert_eq!(lex(Config::new()), "race 5:1 (change the order to lex (under grevlex (F4)) | F4)");
    assert_eq!(
        lex(Config::new().engine(Engine::Gvw)),
        "race 5:1 (change the order to lex (under grevlex (GVW)) | homogenize (GVW))"
    );
    assert_eq!(lex(Config::new().max_degree(3)), "F4");
}

#[test]
fn over_q_only_the_result_is_lifted() {
    assert_eq!(basis_plan(Rationals, "grevlex", GENERIC, Config::new()), "prove if quick (lift (F4))");
    assert_eq!(
        basis_plan(Rationals, "lex", GENERIC, Config::new()),
        "race 5:1 (prove if quick (lift (change the order to lex (under grevlex (F4)))) | prove if quick (lift (F4)))"
    );
}

#[test]
fn a_certificate_races_the_exact_run() {
    let certified = |config: Config| basis_plan(Rationals, "grevlex", GENERIC, config.certify(true));
    assert_eq!(certified(Config::new()), "race 5:1 (prove (lift (F4)) | Buchberger)");
    assert_eq!(certified(Config::new().max_degree(3)), "Buchberger");
}

#[test]
fn exact_runs_in_characteristic_zero_guard_against_falls_in_degree() {
    let functions = || FractionField::new(Rationals, ["a"]).unwrap();
    let guarded = "race 5:1 (Buchberger | homogenize (Buchberger))";
    assert_eq!(basis_plan(functions(), "grevlex", GENERIC, Config::new()), guarded);
    assert_eq!(basis_plan(Rationals, "grevlex", GENERIC, Config::new().engine(Engine::Buchberger)), guarded);
    let homogeneous = "x^2 + a*y*z + z^2, x^2 + x*y + y^2 + z^2";
    assert_eq!(basis_plan(functions(), "grevlex", homogeneous, Config::new()), "Buchberger");
}

#[test]
fn known_bases_are_not_computed_again() {
    let knowing = |order: &str, known| {
        let question = Question::Basis(order.parse().unwrap());
        plan_knowing(question, &ring(prime(101), order), GENERIC, Some((Order::grevlex(), known)), &Config::new())
    };
    assert_eq!(knowing("grevlex", 3), "the grevlex basis");
    assert_eq!(knowing("grevlex", 2), "extend by F4");
    assert_eq!(knowing("lex", 3), "race 5:1 (change the order to lex (the grevlex basis) | F4)");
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
fn points_of_a_tiny_field_are_found_by_trial() {
    assert_eq!(plan(Question::Points, prime(3), "lex", GENERIC), "try each value (the grevlex basis)");
    assert!(plan(Question::Points, prime(101), "grevlex", GENERIC).starts_with("find roots (under lex (race"));
}
