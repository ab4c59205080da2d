//! From samples to extremes: keeping the best few, and climbing from them.

/// The samples with the greatest values above 0, best first. More than one is kept because the
/// highest sample need not lie on the highest peak.
pub(super) struct Best<T>(pub Vec<(f64, T)>);

const KEPT: usize = 16;

impl<T> Default for Best<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Best<T> {
    #[inline(always)]
    pub fn offer(&mut self, value: f64, place: impl FnOnce() -> T) {
        if value > self.0.get(KEPT - 1).map_or(0.0, |last| last.0) {
            self.0.truncate(KEPT - 1);
            self.0.insert(self.0.partition_point(|kept| kept.0 >= value), (value, place()));
        }
    }

    pub fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|(value, place)| self.offer(value, || place));
    }

    /// The best of what `refine` makes of each sample.
    pub fn refined<R>(self, refine: impl Fn(T) -> (f64, R)) -> Option<(f64, R)> {
        let peaks = self.0.into_iter().map(|(_, place)| refine(place));
        peaks.reduce(|best, next| if next.0 > best.0 { next } else { best })
    }
}

/// Climbs from `at` to a peak of `height` within `limits`, and gives its height and place. It is a
/// compass search, which needs no derivative and is not put off by the kinks at knots.
pub(super) fn climb<const N: usize>(
    mut at: [f64; N],
    mut steps: [f64; N],
    limits: [[f64; 2]; N],
    height: impl Fn([f64; N]) -> f64,
) -> (f64, [f64; N]) {
    let (mut best, mut halvings) = (height(at), 0);
    for _ in 0..200 {
        let start = at;
        for (axis, sign) in (0..N).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let mut next = at;
            next[axis] = (at[axis] + sign * steps[axis]).clamp(limits[axis][0], limits[axis][1]);
            let value = height(next);
            if value > best {
                (best, at) = (value, next);
            }
        }
        if at == start {
            (steps, halvings) = (steps.map(|step| step / 2.0), halvings + 1);
        }
        if halvings == 36 {
            break;
        }
    }
    (best, at)
}
