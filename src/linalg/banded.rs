//! A rectangular matrix whose rows are short runs of weights.

use super::{Row, RowMap};

/// Each output is a weighted sum of `width` consecutive inputs, wrapping round after the last.
#[derive(Clone, Debug)]
pub(crate) struct Banded {
    width: usize,
    starts: Vec<usize>,
    weights: Vec<f64>,
}

impl Banded {
    pub fn with_capacity(width: usize, outputs: usize) -> Self {
        Self {
            width,
            starts: Vec::with_capacity(outputs),
            weights: Vec::with_capacity(outputs * width),
        }
    }

    /// Picks out the given inputs.
    pub fn selecting(inputs: impl IntoIterator<Item = usize>) -> Self {
        let starts: Vec<usize> = inputs.into_iter().collect();
        Self { width: 1, weights: vec![1.0; starts.len()], starts }
    }

    /// Adds an output, and returns its weights, all zero, for inputs from `start` on.
    pub fn push(&mut self, start: usize) -> &mut [f64] {
        self.starts.push(start);
        let at = self.weights.len();
        self.weights.resize(at + self.width, 0.0);
        &mut self.weights[at..]
    }

    /// Goes on with the outputs of `next`, of the same width, whose first replaces the last here.
    pub fn join(&mut self, next: &Self) {
        self.starts.pop();
        self.weights.truncate(self.weights.len() - self.width);
        self.starts.extend_from_slice(&next.starts);
        self.weights.extend_from_slice(&next.weights);
    }
}

impl RowMap for Banded {
    fn outputs(&self) -> usize {
        self.starts.len()
    }

    #[inline(always)]
    fn apply<const W: usize>(&self, input: &[Row<W>], output: &mut [Row<W>]) {
        let runs = self.starts.iter().zip(self.weights.chunks_exact(self.width));
        for (out, (&start, weights)) in output.iter_mut().zip(runs) {
            let mut sum = Row::ZERO;
            if let Some(run) = input.get(start..start + self.width) {
                for (&row, &weight) in run.iter().zip(weights) {
                    sum += row * weight;
                }
            } else {
                for (offset, &weight) in weights.iter().enumerate() {
                    sum += input[(start + offset) % input.len()] * weight;
                }
            }
            *out = sum;
        }
    }
}
