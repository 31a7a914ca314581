//! What is known on one branch: polynomials that vanish, choices that are still to be made, and polynomials that do not.

use std::sync::Arc;

use super::{Restrictions, Verdict};
use crate::algebra::factor::can_factor;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::control::Control;
use crate::base::error::Result;

/// What all branches share.
pub(super) struct Setting<F: Field> {
    /// The ring of the work, under grevlex, and the user's.
    pub ring: PolyRing<F>,
    pub target: PolyRing<F>,
    /// Whether the bases are wanted in the user's ring too.
    pub converts: bool,
    pub restrictions: Restrictions<F>,
    pub control: Control,
}

impl<F: Field> Setting<F> {
    /// The distinct monic factors. Over a field that cannot be factored over, only variables split off.
    pub fn factors(&self, f: &Polynomial<F>) -> Result<Vec<Polynomial<F>>> {
        if can_factor(f.ring().base()) {
            return Ok(f.factor_under(&self.control)?.into_iter().map(|factor| factor.0).collect());
        }
        let (variables, rest) = f.power_product_factors()?;
        Ok(variables.into_iter().map(|factor| factor.0).chain((!rest.is_constant()).then(|| rest.monic())).collect())
    }
}

type List<F> = Vec<Polynomial<F>>;
/// Lists of polynomials, all of one of which vanish.
pub(super) type Choice<F> = Vec<List<F>>;

#[derive(Clone)]
pub(super) struct Facts<F: Field> {
    pub setting: Arc<Setting<F>>,
    /// Monic and irreducible. With the choices, they imply the input.
    pub zeros: Vec<Polynomial<F>>,
    pub choices: Vec<Choice<F>>,
    /// Where one of these vanishes, the solutions are unwanted or belong to another branch: the set of criterion (C).
    pub nonzero: Vec<Polynomial<F>>,
    /// What a hook has split, so that it is not asked again.
    judged: Vec<Polynomial<F>>,
    /// Which variables are zero.
    vanished: Vec<bool>,
    pub is_cancelled: bool,
    /// How often something was learned that may enlarge the ideal.
    pub news: usize,
}

impl<F: Field> Facts<F> {
    pub fn new(setting: Arc<Setting<F>>, nonzero: Vec<Polynomial<F>>) -> Self {
        let vanished = vec![false; setting.ring.arity()];
        Facts {
            setting,
            zeros: Vec::new(),
            choices: Vec::new(),
            nonzero,
            judged: Vec::new(),
            vanished,
            is_cancelled: false,
            news: 0,
        }
    }

    fn is_gone(&self, monomial: &[u32]) -> bool {
        monomial.iter().zip(&self.vanished).any(|(&exponent, &vanished)| vanished && exponent > 0)
    }

    /// `f` without the terms that have a variable which is zero.
    pub fn substitute(&self, f: &Polynomial<F>) -> Polynomial<F> {
        let keep = |(coefficient, monomial): (&F::Elem, _)| {
            if self.is_gone(monomial) { f.ring().base().zero() } else { coefficient.clone() }
        };
        f.with_coefficients(f.ring(), f.terms().map(keep).collect())
    }

    /// Examines a nonzero member of the branch's ideal. Returns its factors that may vanish, and what is new about it.
    fn examine(&mut self, f: &Polynomial<F>) -> Result<(List<F>, Option<Choice<F>>)> {
        let setting = self.setting.clone();
        setting.control.check()?;
        let verdict = if self.judged.contains(f) {
            Verdict::Keep
        } else {
            setting.restrictions.judge(|| Ok(f.to_ring(&setting.target)?.monic()))?
        };
        let mut factors = if verdict == Verdict::Cancel { Vec::new() } else { setting.factors(f)? };
        factors.retain(|factor| !self.nonzero.contains(factor));
        let Verdict::Split(lists) = verdict else { return Ok((factors, None)) };
        self.judged.push(f.clone());
        for polynomial in lists.iter().flatten() {
            setting.target.require_member(polynomial)?;
        }
        let import =
            |list: &Vec<_>| Ok(setting.ring.import(list, &setting.control)?.iter().map(Polynomial::monic).collect());
        Ok((factors, Some(lists.iter().map(import).collect::<Result<_>>()?)))
    }

    /// Takes in a monic member of the branch's ideal, if it says more than that it vanishes. Returns a divisor of it that
    /// vanishes too.
    pub fn inspect(&mut self, f: &Polynomial<F>) -> Result<Polynomial<F>> {
        let (factors, split) = self.examine(f)?;
        let mut product = f.ring().one();
        for factor in &factors {
            product = product.mul_under(factor, &self.setting.control)?;
        }
        let is_plain = factors.len() == 1 && product.monomial(0) == f.monomial(0);
        self.news += usize::from(split.is_some() || !is_plain);
        self.choices.extend(split);
        if !is_plain || (f.len() == 1 && !self.is_gone(f.monomial(0))) {
            self.choices.push(factors.into_iter().map(|factor| vec![factor]).collect());
        }
        Ok(product)
    }

    /// Takes in polynomials that vanish, and then all that follows without a choice.
    pub fn assume(&mut self, mut waiting: Vec<Polynomial<F>>) -> Result<()> {
        while !self.is_cancelled {
            match waiting.pop().map(|f| self.substitute(&f).monic()) {
                Some(f) if f.is_zero() || (f.len() > 1 && self.zeros.contains(&f)) => {}
                Some(f) => self.add(f, &mut waiting)?,
                None if self.simplify_choices(&mut waiting) => {}
                None => break,
            }
        }
        Ok(())
    }

    fn add(&mut self, f: Polynomial<F>, waiting: &mut Vec<Polynomial<F>>) -> Result<()> {
        let (factors, split) = self.examine(&f)?;
        self.choices.extend(split);
        if factors != [f.clone()] {
            self.choices.push(factors.into_iter().map(|factor| vec![factor]).collect());
        } else if f.len() == 1
            && let Some(variable) = f.monomial(0).iter().position(|&exponent| exponent > 0)
        {
            self.vanished[variable] = true;
            let (changed, same) =
                std::mem::take(&mut self.zeros).into_iter().partition(|g| g.monomials().any(|m| m[variable] > 0));
            self.zeros = same;
            self.zeros.push(f);
            waiting.extend::<Vec<_>>(changed);
            for index in 0..self.nonzero.len() {
                if self.nonzero[index].monomials().any(|monomial| monomial[variable] > 0) {
                    self.nonzero[index] = self.substitute(&self.nonzero[index]).monic();
                    self.is_cancelled |= self.nonzero[index].is_zero() || self.zeros.contains(&self.nonzero[index]);
                }
            }
        } else {
            self.zeros.push(f);
        }
        Ok(())
    }

    /// Drops the choices that are met and the lists that are ruled out. Tells whether that forced any choice.
    fn simplify_choices(&mut self, forced: &mut Vec<Polynomial<F>>) -> bool {
        for mut choice in std::mem::take(&mut self.choices) {
            for list in &mut choice {
                for f in list.iter_mut().filter(|f| f.monomials().any(|monomial| self.is_gone(monomial))) {
                    *f = self.substitute(f).monic();
                }
                list.retain(|f| !f.is_zero() && (f.len() == 1 || !self.zeros.contains(f)));
            }
            choice.retain(|list| !list.iter().any(|f| f.is_constant() || self.nonzero.contains(f)));
            match choice.len() {
                _ if choice.iter().any(Vec::is_empty) => {}
                0 => self.is_cancelled = true,
                1 => forced.append(&mut choice[0]),
                _ => self.choices.push(choice),
            }
        }
        !forced.is_empty()
    }

    /// The variables that occur in an open choice.
    pub fn undecided(&self) -> Vec<bool> {
        crate::engine::used_variables(
            &self.setting.ring,
            self.choices.iter().filter(|choice| choice.len() > 1).flatten().flatten(),
        )
    }
}
