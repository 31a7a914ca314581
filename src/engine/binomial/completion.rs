//! Buchberger's algorithm on binomials, with the criteria of Gebauer and Möller (1988) and sugar.
//!
//! If the ideal is graded and no variable is a zero divisor, there is a much stronger criterion. A binomial whose terms
//! share a variable is a multiple of one of lower degree in the ideal, where the basis is complete. So it reduces to zero.

use std::collections::{BTreeMap, VecDeque};

use super::coefficients::{Coefficient, Coefficients, Product};
use super::leads::Leads;
use super::rules::{Outcome, Rules, Side};
use super::{Binomial, are_coprime, regular, support};
use crate::algebra::monomial::{MonomialOrder, Order};
use crate::base::config::Progress;
use crate::base::control::{Control, Held, Ticker};
use crate::base::error::Result;

/// The work of putting a pair in the queue and taking it out.
const WORK_PER_PAIR: usize = 50;
/// The memory of one list in the queue, without its tasks.
const BYTES_PER_LIST: usize = 160;

#[derive(Clone, Copy)]
enum Task {
    Generator(usize),
    /// The older rule and the newer.
    Pair(u32, u32),
}

/// What is known of a rule beside its terms.
struct Note {
    /// By how much its sugar exceeds the degree of its lead.
    excess: u128,
    /// A bit for each of the first 64 variables that occurs in its tail.
    tail_variables: u64,
}

struct Completion<'a> {
    order: &'a Order,
    weights: Vec<u32>,
    field: &'a mut dyn Coefficients,
    is_regular: Vec<bool>,
    /// Whether a binomial with a common factor is sure to reduce to zero.
    drops_multiples: bool,
    rules: Rules,
    notes: Vec<Note>,
    /// The tasks, by their sugar and then by the degree of their lead.
    queue: BTreeMap<(u128, u128), VecDeque<Task>>,
    waiting: usize,
    /// The equation in hand is `left = product * right`.
    left: Vec<u32>,
    right: Vec<u32>,
    product: Product,
    ticker: Ticker<'a>,
    held: Held,
}

/// The elements of the reduced basis whose leads are free of the first `eliminated` variables, by increasing lead.
pub(super) fn basis(
    generators: &[Binomial],
    order: &Order,
    weights: Option<&[u32]>,
    eliminated: usize,
    field: &mut dyn Coefficients,
    control: &Control,
) -> Result<Vec<Binomial>> {
    let Some(arity) = generators.first().map(|generator| generator.lead.len()) else { return Ok(Vec::new()) };
    let weights = match weights {
        Some(weights) => weights.to_vec(),
        None if generators.iter().all(|generator| is_homogeneous(generator, &vec![1; arity])) => vec![1; arity],
        None => (0..arity).map(|variable| order.weight(variable)).collect(),
    };
    let is_graded = !weights.contains(&0) && generators.iter().all(|generator| is_homogeneous(generator, &weights));
    let is_regular = regular::variables(generators, arity);
    let mut completion = Completion {
        order,
        weights,
        field,
        drops_multiples: is_graded && !is_regular.contains(&false),
        is_regular,
        rules: Rules::new(arity),
        notes: Vec::new(),
        queue: BTreeMap::new(),
        waiting: 0,
        left: vec![0; arity],
        right: vec![0; arity],
        product: Product::default(),
        ticker: control.ticker(),
        held: control.hold(0)?,
    };
    completion.run(generators, control)?;
    completion.reduced(eliminated)
}

fn degree(monomial: &[u32], weights: &[u32]) -> u128 {
    monomial.iter().zip(weights).map(|(&exponent, &weight)| u128::from(u64::from(exponent) * u64::from(weight))).sum()
}

fn is_homogeneous(binomial: &Binomial, weights: &[u32]) -> bool {
    binomial.tail.as_ref().is_none_or(|tail| degree(tail, weights) == degree(&binomial.lead, weights))
}

fn set_to_lcm(lcm: &mut [u32], a: &[u32], b: &[u32]) {
    for ((lcm, &a), &b) in lcm.iter_mut().zip(a).zip(b) {
        *lcm = a.max(b);
    }
}

fn is_lcm(lcm: &[u32], a: &[u32], b: &[u32]) -> bool {
    lcm.iter().zip(a).zip(b).fold(true, |so_far, ((&lcm, &a), &b)| so_far & ((lcm == a) | (lcm == b)))
}

impl Completion<'_> {
    fn run(&mut self, generators: &[Binomial], control: &Control) -> Result<()> {
        for (index, generator) in generators.iter().enumerate() {
            self.enqueue(
                self.highest_degree(generator),
                degree(&generator.lead, &self.weights),
                Task::Generator(index),
            );
        }
        while let Some(&(sugar, _)) = self.queue.keys().next() {
            let mut pairs = 0;
            let known = self.rules.len();
            while let Some(task) = self.next_task(sugar) {
                let remainder = match task {
                    Task::Generator(index) => self.reduce_generator(&generators[index])?,
                    Task::Pair(older, newer) if self.is_chained(older as usize, newer as usize)? => continue,
                    Task::Pair(older, newer) => self.reduce_pair(older as usize, newer as usize)?,
                };
                pairs += 1;
                if let Some(remainder) = remainder {
                    self.insert(&remainder, sugar)?;
                }
            }
            if pairs > 0 {
                let rank = self.rules.len() - known;
                let degree = u64::try_from(sugar).unwrap_or(u64::MAX);
                control.report(Progress::Step { degree, pairs, rows: 0, columns: 0, rank, zeros: pairs - rank });
            }
        }
        Ok(())
    }

    fn highest_degree(&self, binomial: &Binomial) -> u128 {
        let of_tail = binomial.tail.as_ref().map_or(0, |tail| degree(tail, &self.weights));
        degree(&binomial.lead, &self.weights).max(of_tail)
    }

    fn enqueue(&mut self, sugar: u128, degree: u128, task: Task) {
        self.queue.entry((sugar, degree)).or_default().push_back(task);
        self.waiting += 1;
    }

    /// The first task, if it has this sugar.
    fn next_task(&mut self, sugar: u128) -> Option<Task> {
        let mut first = self.queue.first_entry().filter(|first| first.key().0 == sugar)?;
        let task = first.get_mut().pop_front();
        if first.get().is_empty() {
            first.remove();
        }
        self.waiting -= 1;
        task
    }

    /// Whether a third lead divides the pair's least common multiple, in a way that lets two other pairs stand for it.
    fn is_chained(&mut self, older: usize, newer: usize) -> Result<bool> {
        let leads = &mut self.rules.leads;
        self.ticker.tick(std::mem::take(&mut leads.work))?;
        set_to_lcm(&mut self.left, leads.get(older), leads.get(newer));
        let lcm = &self.left;
        let links = |leads: &Leads, third: usize| {
            let is_lower = |rule: usize| !is_lcm(lcm, leads.get(rule), leads.get(third));
            third != newer && is_lower(newer) && (third < newer || is_lower(older))
        };
        Ok(leads.divisor(lcm, links).is_some())
    }

    fn reduce_generator(&mut self, generator: &Binomial) -> Result<Option<Binomial>> {
        self.product.clear();
        self.product.multiply(generator.coefficient, 1);
        self.left.copy_from_slice(&generator.lead);
        if let Some(tail) = &generator.tail {
            self.right.copy_from_slice(tail);
        }
        self.reduce(true, generator.tail.is_some())
    }

    fn reduce_pair(&mut self, older: usize, newer: usize) -> Result<Option<Binomial>> {
        self.product.clear();
        set_to_lcm(&mut self.left, self.rules.leads.get(older), self.rules.leads.get(newer));
        self.right.copy_from_slice(&self.left);
        let has_left = self.rules.apply(older, 1, &mut self.left, Side::Left, &mut self.product)?;
        let has_right = self.rules.apply(newer, 1, &mut self.right, Side::Right, &mut self.product)?;
        self.reduce(has_left, has_right)
    }

    /// The remainder of the equation in hand, in which a side that is not there stands for zero.
    fn reduce(&mut self, has_left: bool, has_right: bool) -> Result<Option<Binomial>> {
        let Self { rules, left, right, product, ticker, .. } = self;
        let drops_multiples = self.drops_multiples && has_left && has_right;
        let mut rewrite = |is_there: bool, monomial: &mut [u32], other: &[u32], side| match is_there {
            true => rules.rewrite(monomial, drops_multiples.then_some(other), side, product, ticker),
            false => Ok(Outcome::Zero),
        };
        let outcomes = (rewrite(has_left, left, right, Side::Left)?, rewrite(has_right, right, left, Side::Right)?);
        let monomial = |lead: &[u32]| Binomial { lead: lead.to_vec(), tail: None, coefficient: Coefficient::ONE };
        match outcomes {
            (Outcome::Shared, _) | (_, Outcome::Shared) | (Outcome::Zero, Outcome::Zero) => return Ok(None),
            (Outcome::Normal, Outcome::Zero) => return Ok(Some(monomial(left))),
            (Outcome::Zero, Outcome::Normal) => return Ok(Some(monomial(right))),
            (Outcome::Normal, Outcome::Normal) => {}
        }
        if left == right {
            let cancels = product.evaluate(self.field)? == Coefficient::ONE;
            return Ok((!cancels).then(|| monomial(left)));
        }
        for variable in (0..left.len()).filter(|&variable| self.is_regular[variable]) {
            let common = left[variable].min(right[variable]);
            left[variable] -= common;
            right[variable] -= common;
        }
        if self.order.compare(left, right).is_lt() {
            std::mem::swap(left, right);
            product.invert();
        }
        Ok(Some(Binomial { lead: left.clone(), tail: Some(right.clone()), coefficient: product.evaluate(self.field)? }))
    }

    fn insert(&mut self, binomial: &Binomial, sugar: u128) -> Result<()> {
        let in_tail = binomial.tail.iter().flat_map(|tail| support(tail)).take_while(|&v| v < u64::BITS as usize);
        let note = Note {
            excess: sugar.max(self.highest_degree(binomial)) - degree(&binomial.lead, &self.weights),
            tail_variables: in_tail.fold(0, |bits, variable| bits | 1 << variable),
        };
        if support(&binomial.lead).next().is_none() {
            self.queue.clear();
            self.waiting = 0;
        } else {
            self.add_pairs(binomial, &note)?;
        }
        self.rules.push(binomial);
        self.notes.push(note);
        let queue = 2 * self.waiting * size_of::<Task>() + self.queue.len() * BYTES_PER_LIST;
        self.held.set(self.rules.bytes() + self.notes.capacity() * size_of::<Note>() + queue)
    }

    /// Pairs the next rule with the others. Each partner rules out the later ones with a multiple of its lcm.
    fn add_pairs(&mut self, binomial: &Binomial, note: &Note) -> Result<()> {
        let newer = self.rules.len();
        let lead_degree = degree(&binomial.lead, &self.weights);
        let mut partners = self.rules.leads.minimal().clone();
        if self.drops_multiples {
            for (older, other) in self.notes.iter().enumerate() {
                partners.remove_if(older, other.tail_variables & note.tail_variables != 0);
            }
            self.ticker.tick(newer)?;
        }
        // The factors in which a partner's lead exceeds the new one.
        let mut beyond = Vec::new();
        let mut start = 0;
        while let Some(older) = partners.first(start) {
            start = older;
            let lead = self.rules.leads.get(older);
            let mut lcm_degree = lead_degree;
            beyond.clear();
            for (variable, (&theirs, &ours)) in lead.iter().zip(&binomial.lead).enumerate() {
                if theirs > ours {
                    beyond.push((variable as u32, theirs));
                    lcm_degree += u128::from(u64::from(theirs - ours) * u64::from(self.weights[variable]));
                }
            }
            let has_tail = binomial.tail.is_some() || self.rules.has_tail(older);
            if has_tail && !are_coprime(lead, &binomial.lead) {
                let sugar = lcm_degree + note.excess.max(self.notes[older].excess);
                self.enqueue(sugar, lcm_degree, Task::Pair(older as u32, newer as u32));
            }
            self.rules.leads.remove_multiples(&beyond, &mut partners, start);
            self.ticker.tick(WORK_PER_PAIR + 2 * binomial.lead.len())?;
        }
        Ok(())
    }

    fn reduced(&mut self, eliminated: usize) -> Result<Vec<Binomial>> {
        let mut basis = Vec::new();
        for rule in 0..self.rules.len() {
            let lead = self.rules.leads.get(rule);
            if !self.rules.leads.minimal().contains(rule) || support(lead).any(|variable| variable < eliminated) {
                continue;
            }
            self.held.add(size_of::<Binomial>() + 2 * size_of_val(lead))?;
            let lead = lead.to_vec();
            let mut tail = lead.clone();
            self.product.clear();
            // No other minimal lead divides this one, so the first step is by the rule itself.
            let outcome = self.rules.rewrite(&mut tail, None, Side::Right, &mut self.product, &mut self.ticker)?;
            basis.push(match outcome {
                Outcome::Zero => Binomial { lead, tail: None, coefficient: Coefficient::ONE },
                _ => Binomial { lead, tail: Some(tail), coefficient: self.product.evaluate(self.field)? },
            });
        }
        crate::base::sort::by(&mut basis, |a, b| self.order.compare(&a.lead, &b.lead));
        Ok(basis)
    }
}
