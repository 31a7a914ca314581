//! The pairs and generators that wait for their step, and the selection among them.

use std::collections::BTreeMap;

use crate::algebra::monomial::Order;
use crate::base::config::Strategy;
use crate::base::control::{Control, allocated};
use crate::engine::pairs::Pair;

/// The work of one step.
#[derive(Clone, Debug, Default)]
pub(in crate::engine) struct Selection {
    pub pairs: Vec<Pair>,
    /// Elements of the store with their sugars.
    pub generators: Vec<(u32, u64)>,
}

impl Selection {
    pub fn len(&self) -> usize {
        self.pairs.len() + self.generators.len()
    }

    /// The degree of each pair and generator.
    pub fn degrees(&self) -> impl Iterator<Item = u64> {
        self.pairs.iter().map(|pair| pair.degree).chain(self.generators.iter().map(|generator| generator.1))
    }

    /// The sugar of what the step finds.
    pub fn sugar(&self) -> u64 {
        self.pairs
            .iter()
            .map(|pair| pair.sugar)
            .chain(self.generators.iter().map(|generator| generator.1))
            .max()
            .unwrap_or(0)
    }
}

#[derive(Debug)]
pub(in crate::engine) struct Queue {
    strategy: Strategy,
    max_degree: u64,
    /// By degree, or by sugar under that strategy.
    waiting: BTreeMap<u64, Selection>,
    /// What lies above the degree limit.
    pub left_out: Selection,
}

impl Queue {
    pub fn new(order: &Order, control: &Control) -> Self {
        let strategy = match control.config.strategy {
            Strategy::Auto if order.is_graded() => Strategy::Normal,
            Strategy::Auto => Strategy::Sugar,
            chosen => chosen,
        };
        let max_degree = control.config.max_degree.unwrap_or(u64::MAX);
        Queue { strategy, max_degree, waiting: BTreeMap::new(), left_out: Selection::default() }
    }

    fn slot(&mut self, degree: u64, sugar: u64) -> &mut Selection {
        if degree > self.max_degree {
            return &mut self.left_out;
        }
        self.waiting.entry(if self.strategy == Strategy::Sugar { sugar } else { degree }).or_default()
    }

    pub fn push_pair(&mut self, pair: Pair) {
        self.slot(pair.degree, pair.sugar).pairs.push(pair);
    }

    pub fn push_generator(&mut self, element: u32, degree: u64) {
        self.slot(degree, degree).generators.push((element, degree));
    }

    /// The next step's degree and work.
    pub fn pop(&mut self) -> Option<(u64, Selection)> {
        let (mut degree, mut selection) = self.waiting.pop_first()?;
        if self.strategy == Strategy::AllPairs {
            for (higher, more) in std::mem::take(&mut self.waiting) {
                degree = higher;
                selection.pairs.extend(more.pairs);
                selection.generators.extend(more.generators);
            }
        }
        Some((degree, selection))
    }

    pub fn clear(&mut self) {
        self.waiting.clear();
        self.left_out = Selection::default();
    }

    /// All that is in the queue, or was left out.
    pub fn selections(&self) -> impl Iterator<Item = &Selection> {
        self.waiting.values().chain([&self.left_out])
    }

    pub fn bytes(&self) -> usize {
        self.selections().map(|selection| allocated(&selection.pairs)).sum()
    }
}
