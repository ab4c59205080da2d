//! The steps by which a gap comes nearer to the straight line.

/// How far one gap has been tightened.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Tightness {
    /// Whether its two sections may only move as wholes, by affine maps. Points that are close
    /// together then stay so, which keeps a thin part from crossing.
    pub whole: bool,
    /// From 0 to [`Self::RULED`]: how short the bends at its ends are.
    pub tension: usize,
}

impl Tightness {
    /// The tension at which a gap is straight, with a crease at each end.
    pub const RULED: usize = 3;

    /// The share of the gap, at each end, over which its lines leave their slopes there.
    pub(super) fn reach(&self) -> f64 {
        [1.0 / 3.0, 1.0 / 8.0, 1.0 / 24.0, 1.0 / 3.0][self.tension]
    }

    pub fn is_ruled(&self) -> bool {
        self.tension == Self::RULED
    }
}
