//! The coefficients of a matrix that is made from another one.
//!
//! Which entry goes where is worked out on the layouts, by code that is compiled once. Only the copying is here.

use crate::base::control::Control;
use crate::base::error::Result;

/// The tails that a thread copies at a time.
const CHUNK: usize = 256;

/// Some entries of an old tail, by their distances from its end.
#[derive(Clone, Copy)]
pub(in crate::linalg) struct Pick<'a> {
    pub tail: u32,
    pub backs: &'a [u32],
}

/// An entry of an old tail that goes to the end of a new one.
#[derive(Clone, Copy)]
pub(in crate::linalg) struct Move {
    pub place: u32,
    pub to: u32,
}

/// New tails, and the old ones that they are copied from.
pub(in crate::linalg) trait NewTails {
    fn entry_bytes(&self) -> usize;
    /// Makes a tail of each pick, on threads if so much `work` warrants it.
    fn pick(&mut self, picks: &[Pick], work: usize, control: &Control) -> Result<()>;
    /// Makes empty tails with room for so many entries each.
    fn make_room(&mut self, lengths: &[usize]);
    /// Copies entries of an old tail. A place beyond its end stands for a 1.
    fn scatter(&mut self, tail: u32, moves: &[Move]);
    /// Appends all of an old tail to the new one with the same number, and then a 1.
    fn copy_with_one(&mut self, tail: u32);
}

pub(in crate::linalg) struct Copier<'a, C> {
    old: &'a [Vec<C>],
    one: C,
    pub new: Vec<Vec<C>>,
}

impl<'a, C> Copier<'a, C> {
    pub fn new(old: &'a [Vec<C>], one: C) -> Self {
        Copier { old, one, new: Vec::new() }
    }
}

/// Appends so many empty lists.
#[inline(never)]
fn extend_empty<C>(lists: &mut Vec<Vec<C>>, count: usize) {
    lists.resize_with(lists.len() + count, Vec::new);
}

impl<C: Clone + Send + Sync> NewTails for Copier<'_, C> {
    fn entry_bytes(&self) -> usize {
        size_of::<C>()
    }

    fn pick(&mut self, picks: &[Pick], work: usize, control: &Control) -> Result<()> {
        let old = self.old;
        extend_empty(&mut self.new, picks.len());
        control.share(work, self.new.chunks_mut(CHUNK).enumerate(), |queue| {
            while let Some((part, tails)) = queue.draw()? {
                for (new, pick) in tails.iter_mut().zip(&picks[part * CHUNK..]) {
                    let tail = &old[pick.tail as usize];
                    *new = pick.backs.iter().map(|&back| tail[tail.len() - back as usize].clone()).collect();
                }
            }
            Ok(())
        })
    }

    fn make_room(&mut self, lengths: &[usize]) {
        extend_empty(&mut self.new, lengths.len());
        for (tail, &length) in self.new.iter_mut().zip(lengths) {
            tail.reserve_exact(length);
        }
    }

    fn scatter(&mut self, tail: u32, moves: &[Move]) {
        let tail = &self.old[tail as usize];
        for &Move { place, to } in moves {
            self.new[to as usize].push(tail.get(place as usize).unwrap_or(&self.one).clone());
        }
    }

    fn copy_with_one(&mut self, tail: u32) {
        let new = &mut self.new[tail as usize];
        new.extend_from_slice(&self.old[tail as usize]);
        new.push(self.one.clone());
    }
}
