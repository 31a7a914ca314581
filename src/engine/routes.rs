//! The engines' inner loops for a field that hides behind an [`AnyField`].
//!
//! The planner sees one type for all the rarer fields, but a matrix must be reduced in the field's own [scalar](Codec). So
//! [`hidden`] attaches a table with one entry for each [`Job`], made for the scalars of that field alone. A dependent that
//! hides no big prime thus compiles no loop for one.

use super::{buchberger, f4, gvw, quotient};
use crate::algebra::fields::{AnyField, BigPrimeField, FractionField, GaloisField, PrimeField, Rationals, Table};
use crate::algebra::ring::Field;
use crate::algebra::tuned::{Kind, Task, on_demand};
use crate::linalg::{self, Job, OwnElements, Scalars, SharedElements};

/// Declares the table, and for each job a function that runs it with the fastest scalar for a native field.
macro_rules! jobs {
    ($($name:ident: $module:ident::$job:ident,)*) => {
        struct Jobs {
            $($name: for<'a> fn(&AnyField, $module::$job<'a, AnyField>) -> Outcome<$module::$job<'a, AnyField>, AnyField>,)*
        }

        impl Jobs {
            const fn in_scalars<S: Scalars>() -> Self {
                Jobs { $($name: |field, job| S::run(field, job),)* }
            }
        }

        $(pub(super) fn $name<'a, F: Field>(field: &'a F, job: $module::$job<'a, F>) -> Outcome<$module::$job<'a, F>, F> {
            struct Dispatch;

            impl Task for Dispatch {
                type Input<'a, F: Field> = (&'a F, $module::$job<'a, F>);
                type Output<'a, F: Field> = Outcome<$module::$job<'a, F>, F>;

                fn any_field<'a, F: Field>((field, job): Self::Input<'a, F>) -> Self::Output<'a, F> {
                    linalg::dispatch(field, job)
                }

                fn erased<'a>((field, job): Self::Input<'a, AnyField>) -> Self::Output<'a, AnyField> {
                    (field.routes::<Routes>().jobs.$name)(field, job)
                }
            }
            Dispatch::over::<F>((field, job))
        })*
    };
}

type Outcome<J, F> = <J as Job<F>>::Output;

jobs! {
    f4: f4::BasisJob,
    reduce: f4::Reduce,
    replay: f4::Replay,
    cofactors: f4::Cofactors,
    gvw: gvw::BasisJob,
    fglm: quotient::Fglm,
    krylov: quotient::Krylov,
}

pub(super) struct Routes {
    jobs: Jobs,
    pub buchberger: buchberger::Route,
}

impl Routes {
    const fn new<S: Scalars>(buchberger: buchberger::Route) -> Self {
        Routes { jobs: Jobs::in_scalars::<S>(), buchberger }
    }
}

on_demand! {
    /// For fields whose arithmetic is so slow that a call through the table does not show.
    fn shared() -> &'static Routes {
        &const { Routes::new::<SharedElements>(buchberger::in_field) }
    }
}

struct Choose;

impl Task for Choose {
    type Input<'a, F: Field> = ();
    type Output<'a, F: Field> = &'static Routes;

    fn any_field<'a, F: Field>((): Self::Input<'a, F>) -> Self::Output<'a, F> {
        if const { Kind::of::<F>().is(Kind::Other) } {
            &const { Routes::new::<OwnElements<F>>(buchberger::in_own_field::<F>) }
        } else {
            shared()
        }
    }

    on_demand! {
        fn big_prime<'a>((): ()) -> Self::Output<'a, BigPrimeField> {
            &const { Routes::new::<BigPrimeField>(buchberger::in_montgomery_form) }
        }

        fn galois<'a>((): ()) -> Self::Output<'a, GaloisField> {
            &const { Routes::new::<GaloisField>(buchberger::in_own_field::<GaloisField>) }
        }

        fn functions_over_rationals<'a>((): ()) -> Self::Output<'a, FractionField<Rationals>> {
            &const { Routes::new::<SharedElements>(buchberger::without_fractions::<Rationals>) }
        }

        fn functions_over_prime<'a>((): ()) -> Self::Output<'a, FractionField<PrimeField>> {
            &const { Routes::new::<SharedElements>(buchberger::without_fractions::<PrimeField>) }
        }
    }
}

/// `field` as the engines take it, with `more` routes for the parts above.
pub(crate) fn hidden<F: Field>(field: &F, more: Option<Table>) -> AnyField {
    let mut routes: Vec<Table> = vec![Choose::over::<F>(())];
    routes.extend(more);
    AnyField::new(field, routes)
}
