//! Parts of a system that share no variable. Their leads are coprime, so their bases together are the whole basis.

use super::Supports;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Block {
    /// In increasing order.
    pub variables: Vec<usize>,
    /// Their places among all generators.
    pub generators: Vec<usize>,
    terms: usize,
}

/// The connected parts, the smallest first. A constant generator is a part without variables.
pub(crate) fn blocks(supports: &Supports) -> Vec<Block> {
    let mut sets = DisjointSets::new(supports.arity);
    for generator in 0..supports.len() {
        let mut variables = supports.variables(generator);
        let Some(first) = variables.next() else { continue };
        for variable in variables {
            sets.join(first, variable);
        }
    }

    let mut blocks: Vec<Block> = Vec::new();
    // The last entry is for constants.
    let mut block_of_root = vec![None; supports.arity + 1];
    for generator in 0..supports.len() {
        let root = supports.variables(generator).next().map_or(supports.arity, |variable| sets.root(variable));
        let place = *block_of_root[root].get_or_insert(blocks.len());
        if place == blocks.len() {
            blocks.push(Block::default());
        }
        blocks[place].generators.push(supports.place(generator));
        blocks[place].terms += supports.monomials(generator).len();
    }
    for variable in 0..supports.arity {
        if let Some(place) = block_of_root[sets.root(variable)] {
            blocks[place].variables.push(variable);
        }
    }
    crate::base::sort::by_key(&mut blocks, |block| block.terms as u64);
    blocks
}

struct DisjointSets {
    parents: Vec<usize>,
}

impl DisjointSets {
    fn new(count: usize) -> Self {
        DisjointSets { parents: (0..count).collect() }
    }

    /// Halves the path that it follows.
    fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    fn join(&mut self, a: usize, b: usize) {
        let root = self.root(a);
        let other = self.root(b);
        self.parents[other] = root;
    }
}
