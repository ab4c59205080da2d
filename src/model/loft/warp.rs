//! A monotone map between two ways of measuring along a section.

/// Brings a share into one lap of a ring, or onto an open section.
pub(super) fn wrap(at: f64, closed: bool) -> f64 {
    if closed { at.rem_euclid(1.0) % 1.0 } else { at.clamp(0.0, 1.0) }
}

/// From `b` to `a`, the short way round if closed.
pub(super) fn offset(a: f64, b: f64, closed: bool) -> f64 {
    if closed { (a - b + 0.5).rem_euclid(1.0) - 0.5 } else { a - b }
}

/// Takes each anchor's first number to its second. Anchors are ascending in both; on a closed
/// section they span less than one lap, and the map repeats with each lap.
#[derive(Clone, Debug)]
pub(super) struct Warp {
    anchors: Vec<[f64; 2]>,
    closed: bool,
    /// The slope at each anchor of a smooth warp; empty if it is straight between them.
    slopes: Vec<f64>,
}

impl Warp {
    /// Straight between its anchors. An open warp keeps 0 and 1 where they are.
    pub fn new(mut anchors: Vec<[f64; 2]>, closed: bool) -> Self {
        if !closed || anchors.is_empty() {
            anchors.insert(0, [0.0; 2]);
        }
        anchors.push(anchors[0].map(|at| at + 1.0));
        Self { anchors, closed, slopes: Vec::new() }
    }

    /// The warp through anchors in any order, whose numbers may be on any lap.
    pub fn through(mut anchors: Vec<[f64; 2]>, closed: bool) -> Self {
        anchors.iter_mut().for_each(|anchor| anchor[0] = wrap(anchor[0], closed));
        anchors.sort_by(|a, b| a[0].total_cmp(&b[0]));
        if let Some(&[from, first]) = anchors.first().filter(|_| closed) {
            let start = from + offset(first, from, true);
            anchors.iter_mut().for_each(|own| own[1] = start + (own[1] - first).rem_euclid(1.0));
        }
        Self::new(anchors, closed)
    }

    /// The same map, with its first measure counted from `start`.
    pub fn started_at(mut self, start: f64) -> Self {
        self.anchors.iter_mut().for_each(|anchor| anchor[0] -= start);
        self
    }

    /// The C¹ warp through the same anchors, unless some stretch is more than `most` times as long
    /// in one measure as in the other. Harmonic means of the slopes keep it monotone.
    pub fn smoothed(mut self, most: f64) -> Option<Self> {
        let chords: Vec<f64> = self
            .anchors
            .windows(2)
            .map(|pair| (pair[1][1] - pair[0][1]) / (pair[1][0] - pair[0][0]))
            .collect();
        let ends = [chords[0], chords[chords.len() - 1]];
        let beyond = if self.closed { [ends[1], ends[0]] } else { ends };
        let around = [&beyond[..1], &chords, &beyond[1..]].concat();
        self.slopes = around.windows(2).map(|pair| 2.0 / (1.0 / pair[0] + 1.0 / pair[1])).collect();
        chords.iter().all(|chord| (1.0 / most..most).contains(chord)).then_some(self)
    }

    pub fn forward(&self, at: f64) -> f64 {
        let (piece, x, laps) = self.locate(at, 0);
        let rise = self.anchors[piece + 1][1] - self.anchors[piece][1];
        laps + self.anchors[piece][1] + rise * self.ease(piece, x).0
    }

    pub fn backward(&self, at: f64) -> f64 {
        let (piece, target, laps) = self.locate(at, 1);
        let newton = |x: f64, _| {
            let (value, slope) = self.ease(piece, x);
            x - (value - target) / slope
        };
        let run = self.anchors[piece + 1][0] - self.anchors[piece][0];
        laps + self.anchors[piece][0] + run * (0..4).fold(target, newton)
    }

    /// The piece that holds a number of the given measure, the share of that piece, and the laps.
    fn locate(&self, at: f64, measure: usize) -> (usize, f64, f64) {
        let laps = if self.closed { (at - self.anchors[0][measure]).floor() } else { 0.0 };
        let next = self
            .anchors
            .partition_point(|anchor| anchor[measure] <= at - laps)
            .clamp(1, self.anchors.len() - 1);
        let [low, high] = [self.anchors[next - 1][measure], self.anchors[next][measure]];
        (next - 1, (at - laps - low) / (high - low), laps)
    }

    /// The share of a piece's rise at a share of its run, and the slope there: Hermite's cubic.
    fn ease(&self, piece: usize, x: f64) -> (f64, f64) {
        let Some(slopes) = self.slopes.get(piece..piece + 2) else { return (x, 1.0) };
        let [run, rise] = [0, 1].map(|k| self.anchors[piece + 1][k] - self.anchors[piece][k]);
        let [a, b] = [slopes[0], slopes[1]].map(|slope| slope * run / rise - 1.0);
        let bend = a * (1.0 - x) - b * x;
        (x + x * (1.0 - x) * bend, 1.0 + (1.0 - 2.0 * x) * bend - x * (1.0 - x) * (a + b))
    }
}
