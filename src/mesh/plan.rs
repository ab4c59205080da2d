//! Parts a surface into blocks of spans, each cut evenly into as few cells as the tolerance allows.
//!
//! Any triangle with its corners on a C¹ surface, inside a cell of a by b, stays within
//! (a²|∂uu| + 2ab|∂uv| + b²|∂vv|)/8 of it (Filip, Magedson and Markot, 1986). That holds however
//! the cell is triangulated, so neighbours may add vertices to its sides.

use super::bending::{Bending, Bendings};
use super::flatness::flat_bound;
use super::lattice::{Lattice, WIDEST};
use crate::nurbs::Surface;

/// The first and last break of a block, in each direction.
type Breaks = [[usize; 2]; 2];

/// Blocks of at least this many patches are planned on two threads.
const WORTH_A_THREAD: usize = 1 << 14;

#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    pub breaks: Breaks,
    /// Whole numbers, which may be too large for any integer until they are admitted.
    pub cells: [f64; 2],
    pub bound: f64,
}

impl Block {
    /// The vertices that the block costs. Those on its sides are shared only in part.
    pub fn cost(&self) -> f64 {
        let [across, along] = self.cells;
        across * along + (across + along) / 2.0
    }
}

pub(super) struct Planner<'a> {
    pub surface: &'a Surface,
    pub lattices: &'a [Lattice; 2],
    pub bendings: Bendings,
    pub tolerance: f64,
    /// The least number of cells across the whole of each direction.
    pub least: [f64; 2],
    /// Whether the surface is a height field.
    pub is_graph: bool,
}

impl Planner<'_> {
    pub fn plan(&self) -> Vec<Block> {
        let mut blocks = Vec::new();
        self.visit(self.lattices.each_ref().map(|lattice| [0, lattice.spans.len()]), &mut blocks);
        blocks
    }

    /// Adds the cheaper of one even block and the best plans of its halves, and returns its cost.
    fn visit(&self, breaks: Breaks, blocks: &mut Vec<Block>) -> f64 {
        let sides = [0, 1]
            .map(|k| self.lattices[k].breaks[breaks[k][1]] - self.lattices[k].breaks[breaks[k][0]]);
        let least = [0, 1].map(|k| {
            let [start, end] = self.surface.domain()[k];
            (self.least[k] * sides[k] / (end - start) - 1e-9).ceil().max(1.0)
        });
        if let Some(bound) = (least == [1.0; 2]).then(|| self.flat_bound(breaks)).flatten() {
            blocks.push(Block { breaks, cells: [1.0; 2], bound });
            return 2.0;
        }
        let [uu, uv, vv] = self.bendings.over(breaks);
        let bending =
            [uu * sides[0] * sides[0], uv * sides[0] * sides[1], vv * sides[1] * sides[1]];
        let even = self.widened(even_block(breaks, bending, least, self.tolerance), sides, least);
        let spans = breaks.map(|[first, last]| last - first);

        let joint = (0..2).find_map(|k| Some((k, self.middle_joint(k, breaks[k])?)));
        // Two halves cost at least 4.
        if joint.is_none() && (spans == [1, 1] || even.cost() <= 4.0) {
            blocks.push(even);
            return even.cost();
        }
        let (direction, cut) = joint.unwrap_or_else(|| {
            let k = usize::from(spans[0] == 1 || (spans[1] > 1 && bending[2] > bending[0]));
            (k, breaks[k][0] + spans[k] / 2)
        });
        let (mut low, mut high) = (breaks, breaks);
        (low[direction][1], high[direction][0]) = (cut, cut);
        let planned = blocks.len();
        let halves = if spans[0] * spans[1] < WORTH_A_THREAD {
            self.visit(low, blocks) + self.visit(high, blocks)
        } else {
            let mut others = Vec::new();
            let costs = crate::parallel::both(
                true,
                || self.visit(low, blocks),
                || self.visit(high, &mut others),
            );
            blocks.append(&mut others);
            costs.0 + costs.1
        };
        if joint.is_some() || halves < even.cost() {
            return halves;
        }
        blocks.truncate(planned);
        blocks.push(even);
        even.cost()
    }

    /// The three derivatives seldom peak in the same place. Where a cell covers only a few patches,
    /// taking their bounds cell by cell lets the cells grow.
    fn widened(&self, block: Block, sides: [f64; 2], least: [f64; 2]) -> Block {
        const MOST_GROWTH: f64 = 1.45;
        let (Block { breaks, cells, .. }, mut reach) = (block, [0; 2]);
        if block.cost() < 100.0 || !block.cost().is_finite() {
            return block;
        }
        for k in 0..2 {
            let spans = self.lattices[k].breaks[breaks[k][0]..=breaks[k][1]].windows(2);
            let narrowest = spans.map(|pair| pair[1] - pair[0]).fold(f64::MAX, f64::min);
            let covered =
                (MOST_GROWTH * sides[k] * width(cells[k]) / narrowest).ceil().min(1e3) as usize + 1;
            reach[k] = covered.min(breaks[k][1] - breaks[k][0]);
        }
        if reach[0] * reach[1] > 16 {
            return block;
        }
        let [a, b] = [0, 1].map(|k| sides[k] * width(cells[k]));
        let bound =
            self.bendings.weighted_over(breaks, reach, [a * a / 8.0, a * b / 4.0, b * b / 8.0]);
        let growth = (self.tolerance / bound).sqrt().clamp(1.0, MOST_GROWTH);
        let fewer = [0, 1].map(|k| (cells[k] / growth).ceil().max(least[k]));
        let grown = (width(fewer[0]) / width(cells[0])).max(width(fewer[1]) / width(cells[1]));
        Block { breaks, cells: fewer, bound: bound * grown * grown }
    }

    fn flat_bound(&self, breaks: Breaks) -> Option<f64> {
        let spans = [0, 1].map(|k| &self.lattices[k].spans[breaks[k][0]..breaks[k][1]]);
        flat_bound(self.surface, spans, self.is_graph, self.tolerance)
    }

    fn middle_joint(&self, direction: usize, [first, last]: [usize; 2]) -> Option<usize> {
        let joints = &self.lattices[direction].joints;
        let inside = &joints
            [joints.partition_point(|&at| at <= first)..joints.partition_point(|&at| at < last)];
        inside.get(inside.len() / 2).copied()
    }
}

/// The widest of so many cells, as a share of their block.
fn width(cells: f64) -> f64 {
    if cells > 1.0 { WIDEST / cells } else { 1.0 }
}

/// The cheapest even cut of a block. `bending` is measured on the block's own unit square.
fn even_block(breaks: Breaks, bending: Bending, least: [f64; 2], tolerance: f64) -> Block {
    let [uu, uv, vv] = bending.map(|bound| bound / (8.0 * tolerance));

    // The fewest cells in one direction, given those in the other: the root of a quadratic.
    let partner = |cells: f64, own: f64, other: f64| {
        let (room, mixed) = (1.0 - own * width(cells).powi(2), uv * width(cells));
        match (mixed + (mixed * mixed + other * room).sqrt()) / room {
            _ if room <= 0.0 => f64::INFINITY,
            needed if needed <= 1.0 => 1.0,
            needed => (needed * WIDEST).ceil(),
        }
    };
    // At best both squares weigh the same. Pure twist does not care, and gets square cells.
    let aspect = ((uu + uv / 16.0) / (vv + uv / 16.0)).sqrt();
    let along = WIDEST * (uu / (aspect * aspect) + 2.0 * uv / aspect + vv).sqrt();
    let mut best = Block { breaks, cells: [f64::INFINITY; 2], bound: 0.0 };
    for round in [f64::floor, f64::ceil] {
        let given = [round(along * aspect).max(least[0]), round(along).max(least[1])];
        let candidates = [
            [given[0], partner(given[0], uu, vv).max(least[1])],
            [partner(given[1], vv, uu).max(least[0]), given[1]],
        ];
        for cells in candidates {
            if (Block { cells, ..best }).cost() < best.cost() {
                best.cells = cells;
            }
        }
    }
    let [a, b] = best.cells.map(width);
    Block { bound: tolerance * (uu * a * a + 2.0 * uv * a * b + vv * b * b), ..best }
}
