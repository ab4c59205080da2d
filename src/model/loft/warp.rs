//! A monotone map between two ways of measuring along a section.

/// Takes each anchor's first number to its second. Anchors are ascending in both; on a closed
/// section they span less than one lap, and the map repeats with each lap.
#[derive(Clone, Debug)]
pub(super) struct Warp {
    anchors: Vec<[f64; 2]>,
    closed: bool,
    /// Whether the slope is 1 at every anchor, or else constant between two.
    eased: bool,
}

impl Warp {
    /// An open warp keeps 0 and 1 where they are.
    pub fn new(mut anchors: Vec<[f64; 2]>, closed: bool, eased: bool) -> Self {
        if !closed || anchors.is_empty() {
            anchors.insert(0, [0.0; 2]);
        }
        anchors.push(anchors[0].map(|at| at + 1.0));
        Self { anchors, closed, eased }
    }

    /// Whether no stretch differs in length between the two measures by `share` or more.
    pub fn stretches_less_than(&self, share: f64) -> bool {
        self.anchors.windows(2).all(|pair| {
            let [from, to] = [0, 1].map(|k| pair[1][k] - pair[0][k]);
            (to - from).abs() < share * from
        })
    }

    pub fn forward(&self, at: f64) -> f64 {
        self.carry(at, 0, self.eased)
    }

    pub fn backward(&self, at: f64) -> f64 {
        let mut guess = self.carry(at, 1, false);
        // An eased warp's slope is within a half of 1, so each step at least halves the error.
        for _ in 0..if self.eased && self.anchors.len() > 2 { 8 } else { 0 } {
            guess -= self.forward(guess) - at;
        }
        guess
    }

    fn carry(&self, at: f64, from: usize, eased: bool) -> f64 {
        let laps = if self.closed { (at - self.anchors[0][from]).floor() } else { 0.0 };
        let next = self
            .anchors
            .partition_point(|anchor| anchor[from] <= at - laps)
            .clamp(1, self.anchors.len() - 1);
        let [low, high] = [self.anchors[next - 1], self.anchors[next]];
        let x = (at - laps - low[from]) / (high[from] - low[from]);
        let blend = if eased { x * x * (3.0 - 2.0 * x) } else { x };
        at + (low[1 - from] - low[from]) * (1.0 - blend) + (high[1 - from] - high[from]) * blend
    }
}
