//! The columns that a row of the sparse regime has still to visit.

/// The columns in a block. A word has a bit for each.
pub(super) const BLOCK: usize = 64;
/// The flags that are read at once.
const FLAGS_AT_ONCE: usize = size_of::<u64>();

/// A set of columns that is emptied from left to right, a block at a time.
pub(super) struct Pending {
    words: Vec<u64>,
    /// Whether each word has a member, with padding. They are bytes because setting one is then a plain store.
    flags: Vec<u8>,
    /// The range of blocks that holds all members.
    first: usize,
    end: usize,
}

impl Pending {
    pub fn new(columns: usize) -> Self {
        let blocks = columns.div_ceil(BLOCK);
        Pending { words: vec![0; blocks], flags: vec![0; blocks + FLAGS_AT_ONCE], first: usize::MAX, end: 0 }
    }

    /// Adds every column in a range that is not empty.
    pub fn fill(&mut self, columns: std::ops::Range<usize>) {
        let first = columns.start / BLOCK;
        let end = columns.end.div_ceil(BLOCK);
        for block in first..end {
            let from_start = u64::MAX << columns.start.saturating_sub(BLOCK * block);
            let up_to_end = u64::MAX >> (BLOCK * (block + 1)).saturating_sub(columns.end);
            self.words[block] |= from_start & up_to_end;
        }
        self.flags[first..end].fill(1);
        self.first = self.first.min(first);
        self.end = self.end.max(end);
    }

    /// Adds increasing columns.
    #[inline]
    pub fn extend(&mut self, columns: &[u32]) {
        let (Some(&first), Some(&last)) = (columns.first(), columns.last()) else { return };
        self.first = self.first.min(first as usize / BLOCK);
        self.end = self.end.max(last as usize / BLOCK + 1);
        let words = &mut self.words[..];
        let flags = &mut self.flags[..words.len()];
        for &column in columns {
            words[column as usize / BLOCK] |= 1 << (column as usize % BLOCK);
            flags[column as usize / BLOCK] = 1;
        }
    }

    /// The first block that has a member.
    #[inline]
    pub fn first_block(&mut self) -> Option<usize> {
        while self.first < self.end {
            let flags = u64::from_le_bytes(*self.flags[self.first..].first_chunk()?);
            if flags != 0 {
                self.first += flags.trailing_zeros() as usize / 8;
                return Some(self.first);
            }
            self.first += FLAGS_AT_ONCE;
        }
        self.first = usize::MAX;
        self.end = 0;
        None
    }

    /// Removes the members in a block, and returns their bits.
    #[inline]
    pub fn take(&mut self, block: usize) -> u64 {
        std::mem::take(&mut self.words[block])
    }

    /// Moves on from the first block, which is empty.
    #[inline]
    pub fn leave(&mut self, block: usize) {
        self.flags[block] = 0;
        self.first = block + 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::ones;

    #[test]
    fn gives_up_what_was_added_in_order() {
        let mut pending = Pending::new(1000);
        for range in [70..75, 128..192, 191..1000] {
            pending.extend(&[3, 63, 64, 999]);
            pending.fill(range.clone());
            let mut found = Vec::new();
            while let Some(block) = pending.first_block() {
                found.extend(ones(pending.take(block)).map(|place| BLOCK * block + place));
                pending.leave(block);
            }
            let is_member = |column: &usize| range.contains(column) || [3, 63, 64, 999].contains(column);
            assert_eq!(found, (0..1000).filter(is_member).collect::<Vec<_>>());
        }
    }
}
