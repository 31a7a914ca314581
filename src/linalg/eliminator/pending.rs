//! The columns that a row of the sparse regime has still to visit.

/// The columns in a block.
const BLOCK: usize = 64;
/// The flags that are read at once.
const WORD: usize = size_of::<u64>();

/// A set of columns that gives up its least quickly: a flag for each column, and one for each block of them. The flags
/// are bytes because setting one is then a plain store.
pub(super) struct Pending {
    columns: Vec<u8>,
    blocks: Vec<u8>,
    /// The range that holds all members.
    first: usize,
    end: usize,
}

/// The first nonzero byte from `start` on, looking at least as far as `end`; `flags` is padded for that.
#[inline]
fn first_flag(flags: &[u8], start: usize, end: usize) -> Option<usize> {
    (start..end).step_by(WORD).find_map(|at| {
        let word = u64::from_le_bytes(*flags[at..].first_chunk()?);
        (word != 0).then(|| at + word.trailing_zeros() as usize / 8)
    })
}

impl Pending {
    pub fn new(columns: usize) -> Self {
        Pending {
            columns: vec![0; columns + BLOCK + WORD],
            blocks: vec![0; columns / BLOCK + 2 + WORD],
            first: usize::MAX,
            end: 0,
        }
    }

    /// Adds every column in a range.
    pub fn fill(&mut self, columns: std::ops::Range<usize>) {
        self.first = self.first.min(columns.start);
        self.end = self.end.max(columns.end);
        self.blocks[columns.start / BLOCK..columns.end.div_ceil(BLOCK)].fill(1);
        self.columns[columns].fill(1);
    }

    /// Adds increasing columns.
    #[inline]
    pub fn extend(&mut self, columns: &[u32]) {
        let (Some(&first), Some(&last)) = (columns.first(), columns.last()) else { return };
        self.first = self.first.min(first as usize);
        self.end = self.end.max(last as usize + 1);
        let flags = &mut self.columns[..];
        let blocks = &mut self.blocks[..];
        for &column in columns {
            flags[column as usize] = 1;
            blocks[column as usize / BLOCK] = 1;
        }
    }

    /// The least member, if it is close to the last one that was popped.
    #[inline]
    pub fn peek(&self) -> Option<usize> {
        first_flag(&self.columns, self.first, self.end.min(self.first + BLOCK))
    }

    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        while self.first < self.end {
            let block = self.first / BLOCK;
            self.blocks[block] = 0;
            if let Some(column) = first_flag(&self.columns, self.first, BLOCK * (block + 1)) {
                self.columns[column] = 0;
                self.first = column;
                return Some(column);
            }
            self.first =
                first_flag(&self.blocks, block + 1, self.end.div_ceil(BLOCK)).map_or(usize::MAX, |block| BLOCK * block);
        }
        self.first = usize::MAX;
        self.end = 0;
        None
    }
}
