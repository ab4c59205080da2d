//! Laplace's equation on the holes of a grid, by conjugate gradients and aggregation multigrid.

use super::{Sides, conjugate_gradients};

/// Multigrid needs about twenty steps at any size.
const MOST_STEPS: usize = 100;

/// An unknown height, or on coarser levels a square of them.
#[derive(Clone, Copy, Default)]
struct Node {
    place: [u32; 2],
    /// The unknown neighbours in the order of [`Sides::around`]; a weight of 0 is none.
    neighbours: [u32; 4],
    weights: [f32; 4],
    /// The weight of the links to known heights.
    anchor: f32,
    /// The node of the next level that holds this one.
    parent: u32,
}

impl Node {
    fn diagonal(&self) -> f64 {
        f64::from(self.anchor) + self.weights.iter().map(|&weight| f64::from(weight)).sum::<f64>()
    }

    fn pull(&self, x: &[f64]) -> f64 {
        (0..4).map(|side| f64::from(self.weights[side]) * x[self.neighbours[side] as usize]).sum()
    }
}

/// Gives each NaN the mean of its neighbours. Working from `datum` keeps round-off small.
pub fn stretch(heights: &mut [f64], sides: Sides, datum: f64) {
    let holes: Vec<usize> = (0..heights.len()).filter(|&cell| heights[cell].is_nan()).collect();
    let mut node_at = vec![0u32; heights.len()];
    holes.iter().zip(0..).for_each(|(&cell, node)| node_at[cell] = node);
    let mut load = vec![0.0; holes.len()];
    let node = |(&cell, load): (&usize, &mut f64)| {
        let place = [cell / sides.columns, cell % sides.columns].map(|index| index as u32);
        let mut node = Node { place, ..Node::default() };
        for (side, next) in sides.around(cell).into_iter().enumerate() {
            match next {
                Some(next) if heights[next].is_nan() => {
                    (node.neighbours[side], node.weights[side]) = (node_at[next], 1.0);
                }
                Some(next) => {
                    (node.anchor, *load) = (node.anchor + 1.0, *load + heights[next] - datum)
                }
                None => {}
            }
        }
        node
    };
    let mut levels = vec![holes.iter().zip(&mut load).map(node).collect::<Vec<Node>>()];
    drop(node_at);
    let is_linked = |node: &Node| node.weights != [0.0; 4];
    while let Some(fine) = levels.last_mut().filter(|nodes| nodes.iter().any(is_linked)) {
        let coarse = coarsen(fine);
        levels.push(coarse);
    }
    let apply = |x: &[f64], out: &mut [f64]| {
        for ((node, own), out) in levels[0].iter().zip(x).zip(out) {
            *out = node.diagonal() * own - node.pull(x);
        }
    };
    let solution = conjugate_gradients(load, MOST_STEPS, apply, |load, x| cycle(&levels, load, x));
    holes.iter().zip(solution).for_each(|(&cell, height)| heights[cell] = datum + height);
}

/// Joins the nodes in squares of two by two. Summed links would make the coarse level twice as
/// stiff as the equation is, so they are halved.
fn coarsen(fine: &mut [Node]) -> Vec<Node> {
    let halved = |node: &Node| node.place.map(|index| index / 2);
    let mut coarse: Vec<Node> = Vec::new();
    for rows in fine.chunk_by_mut(|a, b| a.place[0] / 2 == b.place[0] / 2) {
        let mut places: Vec<[u32; 2]> = rows.iter().map(halved).collect();
        // Two sorted runs, which a stable sort merges in one pass.
        places.sort();
        places.dedup();
        for node in rows {
            node.parent = (coarse.len() + places.partition_point(|&at| at < halved(node))) as u32;
        }
        coarse.extend(places.into_iter().map(|place| Node { place, ..Node::default() }));
    }
    for node in fine.iter() {
        let parent = &mut coarse[node.parent as usize];
        parent.anchor += node.anchor / 2.0;
        for side in (0..4).filter(|&side| node.weights[side] > 0.0) {
            let other = fine[node.neighbours[side] as usize].parent;
            if other != node.parent {
                parent.neighbours[side] = other;
                parent.weights[side] += node.weights[side] / 2.0;
            }
        }
    }
    coarse
}

/// One V-cycle from zero. Sweeping forwards and then backwards makes it symmetric.
fn cycle(levels: &[Vec<Node>], load: &[f64], x: &mut [f64]) {
    let nodes = &levels[0];
    let relax =
        |x: &mut [f64], at: usize| x[at] = (load[at] + nodes[at].pull(x)) / nodes[at].diagonal();
    x.fill(0.0);
    (0..nodes.len()).for_each(|at| relax(x, at));
    if let Some(coarse) = levels.get(1) {
        let (mut residual, mut correction) = (vec![0.0; coarse.len()], vec![0.0; coarse.len()]);
        for (at, node) in nodes.iter().enumerate() {
            residual[node.parent as usize] += load[at] + node.pull(x) - node.diagonal() * x[at];
        }
        cycle(&levels[1..], &residual, &mut correction);
        x.iter_mut().zip(nodes).for_each(|(x, node)| *x += correction[node.parent as usize]);
    }
    (0..nodes.len()).rev().for_each(|at| relax(x, at));
}
