//! Decides which corner of one section goes on as which corner of the next.
//!
//! Sections with the same corners are paired in order, convex with convex. Otherwise each pair
//! that is near enough has a gain, and the ascending chain of pairs with the greatest total wins.

use super::section::Section;
use super::warp::{offset, wrap};
use crate::data::Vector;
use nalgebra::Rotation3;

/// The share of a section by which a corner may move from one section to the next, unless both
/// have the same corners. With more, a keel would run into a chine.
const REACH: f64 = 0.12;

/// The corners on each side of the nearest that are tried, which keeps the cost near linear.
const TRIED: usize = 8;

/// The share of a section to each side of a corner over which its directions are taken.
const ARM: f64 = 1e-3;

/// A corner, or a point that may be one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub share: f64,
    /// Its place among the section's points, in the direction of the loft.
    rank: usize,
    /// The unit directions from the section's centre, into the corner and out of it; none where
    /// a crease has faded.
    directions: Option<[Vector; 3]>,
}

impl Corner {
    /// The corners at ascending shares of a section.
    pub fn all(section: &Section, shares: &[f64]) -> Vec<Self> {
        let mut stops: Vec<f64> =
            section.curve.parameters().iter().map(|&t| section.share(t)).collect();
        stops.sort_by(f64::total_cmp);
        let corner = |&share: &f64| {
            let [before, at, after] =
                [-ARM, 0.0, ARM].map(|arm| section.point(wrap(share + arm, section.closed)));
            let directions = [at - section.figure.centre, at - before, after - at]
                .map(|direction| direction.try_normalize(0.0).unwrap_or_default());
            let rank = stops.partition_point(|&stop| stop < share - 1e-9);
            Self { share, rank, directions: Some(directions) }
        };
        shares.iter().map(corner).collect()
    }

    /// A crease that passes a section at a share, with no corner there.
    pub fn faded(share: f64) -> Self {
        Self { share, rank: usize::MAX, directions: None }
    }

    pub fn is_faded(&self) -> bool {
        self.directions.is_none()
    }
}

/// What is known of two neighbouring sections.
pub(super) struct Pairing {
    pub closed: bool,
    /// What to add to a share of the first to get that of the second.
    pub shift: f64,
    /// From the plane of the first to that of the second.
    pub tilt: Rotation3<f64>,
    /// Whether they are open and have as many points, which are then likely to correspond.
    pub same_points: bool,
    /// How far corners may move, as a share, and still be paired in order if they are as many.
    pub trust: f64,
    /// Whether to pair them in the listed order, whatever their shapes.
    pub given: bool,
}

impl Pairing {
    /// The pairs of places in `before` and `after`, which both ascend in their shares.
    pub fn pairs(&self, before: &[Corner], after: &[Corner]) -> Vec<[usize; 2]> {
        self.in_order(before, after).unwrap_or_else(|| {
            // One corner midway between two belongs to neither, so a pair must win both ways.
            let [mut pairs, others] = [1e-2, -1e-2].map(|bias| self.by_gain(before, after, bias));
            pairs.retain(|pair| others.binary_search(pair).is_ok());
            pairs
        })
    }

    fn distance(&self, before: &Corner, after: &Corner) -> f64 {
        offset(after.share, before.share + self.shift, self.closed)
    }

    /// Whether two corners turn the same way. One that turns right back, or has faded, suits any.
    fn are_alike(&self, before: &Corner, after: &Corner) -> bool {
        let axis = |corner: &Corner| {
            let [_, arriving, leaving] = corner.directions?;
            (arriving.dot(&leaving) > -0.999).then(|| arriving.cross(&leaving))
        };
        axis(before).zip(axis(after)).is_none_or(|(a, b)| (self.tilt * a).dot(&b) >= 0.0)
    }

    fn in_order(&self, before: &[Corner], after: &[Corner]) -> Option<Vec<[usize; 2]>> {
        let sharp: Vec<usize> = (0..before.len()).filter(|&at| !before[at].is_faded()).collect();
        let count = after.len();
        if sharp.len() != count || count == 0 {
            return None;
        }
        let pairs =
            |turn: usize| sharp.iter().enumerate().map(move |(k, &at)| [at, (k + turn) % count]);
        if self.given {
            return Some(pairs(0).collect());
        }
        let expected = wrap(before[sharp[0]].share + self.shift, self.closed);
        let nearest = after.partition_point(|corner| corner.share < expected);
        // The listed order comes first, and so wins a tie.
        let near =
            (0..count.min(2 * TRIED)).map(|step| (nearest + TRIED * (count - 1) + step) % count);
        let turns = [0].into_iter().chain(near.filter(|_| self.closed));
        let cost = |turn: usize| {
            let each = pairs(turn).map(|[a, b]| {
                let (a, b) = (&before[a], &after[b]);
                let directions = a.directions?.into_iter().zip(b.directions?).zip([2.0, 1.0, 1.0]);
                let cost =
                    directions.map(|((a, b), weight)| weight * (1.0 - (self.tilt * a).dot(&b)));
                let is_near =
                    self.distance(a, b).abs() < self.trust || self.same_points && a.rank == b.rank;
                (is_near && self.are_alike(a, b)).then(|| cost.sum::<f64>())
            });
            Some((each.sum::<Option<f64>>()? / count as f64, turn))
        };
        let best = turns.filter_map(cost).reduce(|a, b| if b.0 < a.0 - 1e-3 { b } else { a })?;
        Some(pairs(best.1).collect())
    }

    /// The best chain, ascending in `before`. `bias` favours pairs that move one way.
    fn by_gain(&self, before: &[Corner], after: &[Corner], bias: f64) -> Vec<[usize; 2]> {
        // A ring is read from the middle of its widest stretch without corners.
        let moved = |corner: &Corner| wrap(corner.share + self.shift, self.closed);
        let mut all: Vec<f64> =
            before.iter().map(moved).chain(after.iter().map(|own| own.share)).collect();
        all.sort_by(f64::total_cmp);
        all.extend(all.first().map(|first| first + 1.0));
        let widest = all.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
        let start = widest.filter(|_| self.closed).map_or(0.0, |gap| f64::midpoint(gap[0], gap[1]));
        let ordered = |shares: Vec<f64>| {
            let mut own: Vec<(f64, usize)> =
                shares.into_iter().map(|share| wrap(share - start, self.closed)).zip(0..).collect();
            own.sort_by(|a, b| a.0.total_cmp(&b.0));
            own
        };
        let rows = ordered(before.iter().map(moved).collect());
        let columns = ordered(after.iter().map(|corner| corner.share).collect());

        // Each link is a pair and the link before it. `best` has, for each number of columns, the
        // greatest total that uses no more than those, and its last link.
        let mut links: Vec<([usize; 2], Option<usize>)> = Vec::new();
        let mut best: Vec<(f64, Option<usize>)> = vec![(0.0, None)];
        for &(share, a) in &rows {
            let nearest = columns.partition_point(|column| column.0 < share);
            let tried = nearest.saturating_sub(TRIED)..columns.len().min(nearest + TRIED);
            best.resize(best.len().max(tried.end + 1), best[best.len() - 1]);
            for column in tried.rev() {
                let (b, distance) = (columns[column].1, columns[column].0 - share);
                let mut gain = 1.0 - (distance / REACH).powi(2);
                if self.same_points
                    && before[a].rank == after[b].rank
                    && distance.abs() < 2.0 * REACH
                {
                    gain = gain.max(0.0) + 0.5;
                }
                gain *= if before[a].is_faded() { 0.5 } else { 1.0 };
                let total = best[column].0 + gain + bias * (distance / REACH).clamp(-0.1, 0.1);
                if gain > 0.01 && self.are_alike(&before[a], &after[b]) {
                    links.push(([a, b], best[column].1));
                    let better = best[column + 1..].iter_mut().take_while(|own| own.0 < total);
                    better.for_each(|own| *own = (total, Some(links.len() - 1)));
                }
            }
        }
        let chain = std::iter::successors(best[best.len() - 1].1, |&link| links[link].1);
        let mut pairs: Vec<[usize; 2]> = chain.map(|link| links[link].0).collect();
        pairs.sort_unstable();
        pairs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pairs(before: &[f64], after: &[f64], closed: bool) -> Vec<[usize; 2]> {
        let corner = |&share: &f64| Corner { share, rank: 0, directions: Some([Vector::x(); 3]) };
        let [before, after] = [before, after].map(|all| all.iter().map(corner).collect::<Vec<_>>());
        let tilt = Rotation3::identity();
        Pairing { closed, shift: 0.0, tilt, same_points: false, trust: 0.25, given: false }
            .pairs(&before, &after)
    }

    #[test]
    fn chines_go_on_past_a_new_keel() {
        assert_eq!(pairs(&[0.2, 0.8], &[0.27, 0.5, 0.73], false), [[0, 0], [1, 2]]);
    }

    #[test]
    fn a_keel_joins_neither_edge_of_a_flat() {
        assert_eq!(pairs(&[0.5], &[0.48, 0.52], false), [[0; 2]; 0]);
    }

    #[test]
    fn a_corner_is_followed_over_the_seam() {
        assert_eq!(pairs(&[0.4, 0.98], &[0.03], true), [[1, 0]]);
    }
}
