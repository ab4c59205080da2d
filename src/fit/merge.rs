//! Finds consecutive points (rows, columns) that are the same or nearly so, and a repeated start.

use super::fitted::Kept;
use super::{Closure, FitError, Merge};
use crate::data::{Bounds, Note};

/// Points this close, as a share of the bounding diagonal, may be one point written twice: it is
/// below the precision of a table of eight digits.
const NEAR: f64 = 1e-8;

/// Near points are one only if their neighbours are this many times farther off. That spares
/// data whose spacing shrinks steadily, as on a logarithmic axis.
const ISOLATION: f64 = 1e3;

/// The distance within which two points in `bounds` may be one.
pub(super) fn nearness(bounds: &Bounds) -> f64 {
    (NEAR * bounds.diagonal()).max(bounds.round_off())
}

impl Merge {
    /// The distance within which two points in `bounds` may be one.
    pub(crate) fn reach(self, bounds: &Bounds) -> f64 {
        match self {
            Self::Within(reach) => reach.max(nearness(bounds)),
            _ => nearness(bounds),
        }
    }
}

/// What is left of a list after merging.
#[derive(Debug)]
pub(super) struct Merged {
    pub kept: Kept,
    /// The number of distinct points.
    pub count: usize,
    /// The number of input points.
    inputs: usize,
    pub closed: bool,
    /// The input point that repeats the first, if that closes the list.
    pub repeat: Option<usize>,
}

impl Merged {
    /// Merges `inputs` points. `distance` measures between two; `any_near` may be false if no
    /// two consecutive ones are within the reach of `rule`.
    pub fn new(
        inputs: usize,
        distance: impl Fn(usize, usize) -> f64,
        any_near: bool,
        bounds: &Bounds,
        closure: Closure,
        rule: Merge,
    ) -> Result<Self, FitError> {
        let reach = rule.reach(bounds);
        let kept = match rule {
            Merge::Auto if any_near => Some(distinct(inputs, &distance, bounds)),
            Merge::Within(_) if any_near => Some(farther_than(reach, inputs, &distance)),
            _ => None,
        };
        let kept = Kept(kept.filter(|kept| kept.len() < inputs));
        let mut count = kept.0.as_ref().map_or(inputs, Vec::len);
        let last = kept.input_index(count - 1);
        let returns = count > 1 && distance(0, last) <= reach;
        let closed = match closure {
            Closure::Auto => returns && count > 3,
            Closure::Closed => true,
            Closure::Open => false,
        };
        let repeat = (closed && returns).then_some(last);
        count -= usize::from(repeat.is_some());
        let (what, needed) = if closed { ("a closed shape", 3) } else { ("an open shape", 2) };
        if count < needed {
            return Err(FitError::TooFewPoints { what, needed, found: count });
        }
        Ok(Self { kept, count, inputs, closed, repeat })
    }

    /// Whether the distinct points are just the input.
    pub fn is_whole(&self) -> bool {
        self.count == self.inputs
    }

    /// The distinct point that each input point has become.
    pub fn targets(&self) -> Vec<usize> {
        let mut targets = vec![0; self.inputs];
        for distinct in 0..self.count {
            let end = match distinct + 1 < self.count {
                true => self.kept.input_index(distinct + 1),
                false => self.repeat.unwrap_or(self.inputs),
            };
            targets[self.kept.input_index(distinct)..end].fill(distinct);
        }
        targets
    }

    /// Says how many of `what` (point, row, column) were merged.
    pub fn note(&self, what: &str) -> Option<Note> {
        let kept = self.kept.0.as_ref()?;
        let first =
            kept.iter().enumerate().position(|(at, &index)| at != index).unwrap_or(kept.len());
        let merged = self.inputs - kept.len();
        let plural = if merged == 1 { "" } else { "s" };
        Some(Note::info(format!(
            "merged {merged} duplicate {what}{plural}; the first is {what} {}, which repeats the one before",
            first + 1
        )))
    }
}

/// Each point that is farther than `reach` from the last one kept.
fn farther_than(reach: f64, inputs: usize, distance: impl Fn(usize, usize) -> f64) -> Vec<usize> {
    let mut kept = vec![0];
    for index in 1..inputs {
        if distance(kept[kept.len() - 1], index) > reach {
            kept.push(index);
        }
    }
    kept
}

fn distinct(inputs: usize, distance: impl Fn(usize, usize) -> f64, bounds: &Bounds) -> Vec<usize> {
    let gaps: Vec<f64> = (1..inputs).map(|index| distance(index - 1, index)).collect();
    let (near, noise) = (nearness(bounds), bounds.round_off());
    let mut kept = vec![0];
    let mut start = 0;
    for run in gaps.chunk_by(|a, b| *a <= near && *b <= near) {
        let end = start + run.len();
        let beside = [start.wrapping_sub(1), end].map(|at| gaps.get(at).copied().unwrap_or(0.0));
        let length: f64 = run.iter().sum();
        let is_one_point = length <= near && length * ISOLATION <= beside[0].max(beside[1]);
        if !is_one_point {
            for index in start + 1..=end {
                if distance(kept[kept.len() - 1], index) > noise {
                    kept.push(index);
                }
            }
        }
        start = end;
    }
    kept
}
