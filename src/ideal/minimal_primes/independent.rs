//! Variables on which an ideal imposes no equation.

use crate::base::control::Control;
use crate::base::error::Result;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Open,
    Dependent,
    Independent,
}

/// As many variables as the `dimension`, in increasing order, among which none of the `leads` lies. Late ones are preferred.
///
/// Each lead, given by its variables, needs a dependent one. The search takes the lead with the fewest choices first.
pub(super) fn independent_set(
    arity: usize,
    leads: &[Vec<usize>],
    dimension: usize,
    control: &Control,
) -> Result<Vec<usize>> {
    let mut waiting = vec![(vec![Role::Open; arity], arity - dimension)];
    let mut ticker = control.ticker();
    loop {
        let (mut roles, spare) = waiting.pop().expect("the dimension is that of the leads");
        ticker.tick(arity + leads.iter().map(Vec::len).sum::<usize>())?;
        let unmet = leads.iter().filter(|lead| lead.iter().all(|&variable| roles[variable] != Role::Dependent));
        let choices =
            |lead: &Vec<usize>| lead.iter().copied().filter(|&variable| roles[variable] == Role::Open).collect();
        let Some(choices): Option<Vec<usize>> = unmet.map(choices).min_by_key(Vec::len) else {
            return Ok((0..arity).filter(|&variable| roles[variable] != Role::Dependent).collect());
        };
        let first = waiting.len();
        for variable in choices.into_iter().filter(|_| spare > 0) {
            roles[variable] = Role::Dependent;
            waiting.push((roles.clone(), spare - 1));
            roles[variable] = Role::Independent;
        }
        waiting[first..].reverse();
    }
}
