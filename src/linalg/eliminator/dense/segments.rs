//! The columns of each group, cut at the borders of the panels and filed by panel.
//!
//! With this index a sweep can work on any panel without having walked those before it. It is made once for a matrix.

use std::ops::Range;
use std::sync::Mutex;

use crate::base::control::{Control, Held, allocated, unpoisoned};
use crate::base::error::Result;
use crate::linalg::kernel::PANEL;
use crate::linalg::matrix::{COLUMNS_IN_LINE, Layout, NONE, Row, TailLength};

/// About how many column numbers are indexed in one piece. Their segments are sorted within the cache.
const PART: usize = 1 << 18;
/// The work of finding and filing a segment.
const SEGMENT_WORK: usize = 10;

/// The columns that one group has in one panel.
#[derive(Clone, Copy, Default)]
pub(super) struct Segment {
    pub group: u32,
    /// How far from the group's end they start.
    pub back: u32,
    pub length: u32,
}

/// The segments of some consecutive groups.
#[derive(Default)]
struct Part {
    segments: Vec<Segment>,
    /// Where those of each panel start, and where the last end.
    starts: Vec<u32>,
}

pub(super) struct Segments {
    parts: Vec<Part>,
    /// How many rows each group has.
    pub rows: Vec<u32>,
    /// For each group, the last panel in which one of its rows starts.
    pub last_panels: Vec<u32>,
    _held: Held,
}

/// How many of the increasing `columns` are less than `end`. A search in steps reads memory in order, as it will be
/// used.
#[inline(never)]
pub(super) fn run_length(columns: &[u32], end: usize) -> usize {
    let (blocks, rest) = columns.as_chunks::<COLUMNS_IN_LINE>();
    let whole = blocks.iter().take_while(|block| (block[COLUMNS_IN_LINE - 1] as usize) < end).count();
    let count = |part: &[u32]| part.iter().map(|&column| u32::from(column < end as u32)).sum::<u32>() as usize;
    COLUMNS_IN_LINE * whole + blocks.get(whole).map_or_else(|| count(rest), |block| count(block))
}

/// The column in which a row starts, or [`NONE`] if it is empty.
pub(super) fn first_column(layout: &Layout, length: TailLength, row: Row) -> u32 {
    if row.lead != NONE {
        return row.lead;
    }
    layout.last_columns(row.group, length(row)).first().copied().unwrap_or(NONE)
}

impl Segments {
    #[inline(never)]
    pub fn new(layout: &Layout, length: TailLength, control: &Control) -> Result<Self> {
        let groups = layout.group_ends.len();
        let mut held = control.hold(3 * groups * size_of::<u32>())?;
        let mut rows = vec![0; groups];
        let mut last_panels = vec![0; groups];
        let mut longest = vec![0; groups];
        for &row in layout.rows() {
            let group = row.group as usize;
            rows[group] += 1;
            last_panels[group] = last_panels[group].max(first_column(layout, length, row) / PANEL as u32);
            longest[group] = longest[group].max(length(row) as u32);
        }

        let mut parts = Vec::new();
        parts.resize_with(layout.indices.len().div_ceil(PART), Part::default);
        let groups_before = |part: usize| layout.group_ends.partition_point(|&end| end <= part * PART);
        let growing = Mutex::new(&mut held);
        control.share(layout.indices.len(), parts.iter_mut().enumerate(), |queue| {
            let mut found = Vec::new();
            while let Some((number, part)) = queue.draw()? {
                *part = Part::new(layout, groups_before(number)..groups_before(number + 1), &longest, &mut found);
                control.count(SEGMENT_WORK * part.segments.len());
                unpoisoned(growing.lock()).add(allocated(&part.segments) + allocated(&part.starts))?;
            }
            Ok(())
        })?;
        Ok(Segments { parts, rows, last_panels, _held: held })
    }

    /// Appends the segments in a panel.
    pub fn list(&self, panel: usize, segments: &mut Vec<Segment>) {
        for part in &self.parts {
            segments.extend(&part.segments[part.starts[panel] as usize..part.starts[panel + 1] as usize]);
        }
    }
}

impl Part {
    /// Indexes the `longest` tail of each of `groups`. `found` is working space.
    fn new(layout: &Layout, groups: Range<usize>, longest: &[u32], found: &mut Vec<(u32, Segment)>) -> Self {
        let mut starts = vec![0; layout.columns().div_ceil(PANEL) + 1];
        found.clear();
        for group in groups {
            let mut columns = layout.last_columns(group as u32, longest[group] as usize);
            while let Some(&first) = columns.first() {
                let panel = first as usize / PANEL;
                let length = run_length(columns, (panel + 1) * PANEL);
                let segment = Segment { group: group as u32, back: columns.len() as u32, length: length as u32 };
                found.push((panel as u32, segment));
                starts[panel] += 1;
                columns = &columns[length..];
            }
        }
        // Each entry becomes the end of its panel, and moves to the start as the panel is filled from behind.
        for panel in 1..starts.len() {
            starts[panel] += starts[panel - 1];
        }
        let mut segments = vec![Segment::default(); found.len()];
        for &(panel, segment) in found.iter().rev() {
            starts[panel as usize] -= 1;
            segments[starts[panel as usize] as usize] = segment;
        }
        Part { segments, starts }
    }
}
