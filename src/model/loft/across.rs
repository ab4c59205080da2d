//! Keeps a loft to the shape of its sections on the way from one to the next.
//!
//! The scheme's surface is sampled along as many lines as it has columns of control points. Those
//! lines are kept in their corridors, and the new surface interpolates them. So it has the same
//! sections as the old one, and a smooth seam stays smooth.

use super::crossing::crossing;
use crate::brep::Shell;
use crate::data::Point;
use crate::fit::preserve::{Corridor, Lines, Preserver, SHARES, Spline, Stray, Tightness};
use crate::nurbs::{Direction, Interpolation, Knots, Net, Surface};
use crate::parallel;

/// The least turn, in radians, at which two straight runs of sections meet in a crease.
pub(super) const LEAST_CREASE: f64 = 0.02;

/// The turn, in radians, from which a loft doubles back: 126 degrees. The rim of a cup takes two
/// sections to turn so far; sections out of order take one.
const REVERSAL: f64 = 2.2;

pub(super) struct Passage {
    /// The scheme's surface, which is not rational.
    plain: Surface,
    /// From a row of the lines' points to a row of control points.
    interpolation: Interpolation,
    /// The line at each site of the interpolation.
    lines_of_sites: Vec<usize>,
    /// The v of each line.
    places: Vec<f64>,
    preserver: Preserver,
    /// For each gap, how far the scheme's surface strays.
    pub strays: Vec<Stray>,
    /// For each section, whether the scheme's surface has a crease there.
    given_creases: Vec<bool>,
    /// The sections at which the loft doubles back, with no crease given.
    pub reversals: Vec<usize>,
}

impl Passage {
    /// `creases` says which sections are creases, though the surface may be flat across them.
    pub fn new(plain: Surface, mut creases: Vec<bool>, least_crease: f64) -> Self {
        let (knots, [start, end]) = (&plain.knots[1], plain.domain()[1]);
        let seam = plain.closed[1].then(|| match plain.has_sharp_seam(Direction::V) {
            true => knots.degree,
            false => knots.distinct().map(|(_, count)| count).fold(knots.degree, usize::min),
        });
        let interpolation = Interpolation::new(knots, seam);
        // The sites of a ring go round it more than once, but for the outermost few.
        let (first, count) = match seam {
            Some(seam) if seam < knots.degree => {
                (knots.degree, knots.count() - (knots.degree + 1 - seam))
            }
            Some(_) => (0, knots.count() - 1),
            None => (0, knots.count()),
        };
        let mut places = interpolation.sites[first..first + count].to_vec();
        let lowest = places.windows(2).position(|pair| pair[1] < pair[0]).map_or(0, |at| at + 1);
        places.rotate_left(lowest);
        let lines_of_sites = (0..interpolation.sites.len())
            .map(|site| (site + (first + lowest) * (count - 1)) % count)
            .collect();
        let spacing = |line: usize| match places.get(line + 1).or(seam.map(|_| &places[0])) {
            Some(next) => ((next - places[line]) / (end - start)).rem_euclid(1.0),
            None => 0.0,
        };
        let spacings = if count == 2 { vec![1.0, 0.0] } else { (0..count).map(spacing).collect() };

        let mut parameters = plain.parameters[0].clone();
        for crease in plain.creases(Direction::U) {
            let site = parameters.binary_search_by(|u| u.total_cmp(&crease));
            site.into_iter().for_each(|site| creases[site] = true);
        }
        creases[0] |= plain.has_sharp_seam(Direction::U);
        let mut points = plain.grid(&parameters, &places);
        for (end, site) in [(0, 0), (1, parameters.len() - 1)] {
            if plain.is_pole(Direction::U, end, 0.0) {
                points[site * count..][..count].fill(plain.side(Direction::U, end).ends()[0]);
            }
        }
        parameters.extend(plain.closed[0].then_some(plain.domain()[0][1]));
        let corridor = Corridor::new(Lines::across(points, spacings, parameters, creases.clone()));
        let strays = corridor.strays(|us| plain.grid(us, &places));
        let reversals =
            (0..creases.len()).filter(|&site| corridor.doubles_back(site, REVERSAL)).collect();
        let preserver = Preserver::new(corridor, least_crease);
        Self {
            plain,
            interpolation,
            lines_of_sites,
            places,
            preserver,
            strays,
            given_creases: creases,
            reversals,
        }
    }

    pub fn lines(&self) -> &Lines {
        &self.preserver.corridor.lines
    }

    pub fn gaps(&self) -> &[Tightness] {
        &self.preserver.gaps
    }

    /// A point of a ring that lies inside the first or the last section, and in its plane.
    pub fn covered_end(&self) -> Option<Point> {
        let (lines, last) = (self.lines(), self.lines().sites() - 1);
        let mut ends =
            [[0, 1], [last, last - 1]].into_iter().filter(|_| self.plain.closed == [false, true]);
        ends.find(|&[end, next]| lines.lies_within(next, end)).map(|[_, next]| lines.row(next)[0])
    }

    /// Whether the two sections of a gap nearly coincide.
    pub fn is_sliver(&self, gap: usize) -> bool {
        self.preserver.corridor.is_sliver(gap)
    }

    /// The sections that have become creases for the sake of the shape.
    pub fn new_creases(&self) -> Vec<usize> {
        let creases = &self.lines().creases;
        (0..creases.len()).filter(|&site| creases[site] && !self.given_creases[site]).collect()
    }

    /// The surface that keeps the shape, if the scheme's own does not.
    pub fn preserved(&mut self) -> Option<Surface> {
        // The scheme knows nothing of a sharp edge that turns blunt, and lets its sides cross.
        let lines = self.lines();
        let pinched = || (0..lines.sites()).filter(|&site| lines.is_pinched(site));
        let is_plain = (pinched().count() == lines.sites()
            || !pinched().any(|site| lines.is_smooth(site)))
            && self.strays.iter().all(|stray| stray.slacks <= 1.0)
            && self.crossed_gaps(|us| self.plain.grid(us, &self.places)).is_empty();
        (!is_plain).then(|| self.surface())
    }

    /// Tightens a gap by one step, unless it is straight already.
    pub fn tighten(&mut self, gap: usize) -> bool {
        self.preserver.tighten(gap)
    }

    /// The shape-preserving surface, with its gaps tightened until no thin part is seen to cross.
    pub fn surface(&mut self) -> Surface {
        loop {
            let spline = self.preserver.spline();
            let crossed = self.crossed_gaps(|us| spline.rows_at(us));
            if crossed.into_iter().filter(|&gap| self.tighten(gap)).count() == 0 {
                return self.through(spline);
            }
        }
    }

    /// The surface of straight lines from each section to the next.
    pub fn ruled(&self) -> Surface {
        let lines = self.lines();
        let rows = (0..=lines.gaps()).flat_map(|site| lines.row(site % lines.sites()));
        self.through(Spline {
            knots: Knots::clamped(1, &lines.parameters, 1),
            points: rows.copied().collect(),
        })
    }

    fn through(&self, Spline { knots, points }: Spline) -> Surface {
        let row = |samples: &[Point]| {
            let at_sites: Vec<Point> =
                self.lines_of_sites.iter().map(|&line| samples[line]).collect();
            Net::from(at_sites).mapped(&self.interpolation).points
        };
        let net: Vec<Point> = points.chunks(self.places.len()).flat_map(row).collect();
        let (knots, parameters) =
            ([knots, self.plain.knots[1].clone()], self.plain.parameters.clone());
        let mut surface = Surface { knots, net: net.into(), parameters, ..self.plain };
        surface.tidy(Shell::gap_for(&surface.bounds()));
        surface
    }

    /// The gaps in which a row crosses itself, where that of the ruled surface does not.
    fn crossed_gaps(&self, rows_at: impl Fn(&[f64]) -> Vec<Point> + Sync) -> Vec<usize> {
        let lines = self.lines();
        let crosses = |row: &[Point]| {
            let ring = row.iter().chain(self.plain.closed[1].then_some(&row[0]));
            crossing(&ring.copied().collect::<Vec<Point>>()).is_some()
        };
        let is_crossed = |&(gap, rows): &(usize, &[Point])| {
            let [from, to] = lines.ends(gap).map(|site| lines.row(site));
            let ruled =
                |t: f64| from.iter().zip(to).map(|(a, b)| a.lerp(b, t)).collect::<Vec<Point>>();
            rows.chunks(lines.width())
                .zip(SHARES)
                .any(|(row, t)| crosses(row) && !crosses(&ruled(t)))
        };
        let runs = parallel::ranges(lines.gaps(), (4096 / lines.width()).max(1), |run| {
            let rows =
                rows_at(&run.clone().flat_map(|gap| lines.samples(gap)).collect::<Vec<f64>>());
            let crossed = run.zip(rows.chunks(SHARES.len() * lines.width())).filter(is_crossed);
            crossed.map(|(gap, _)| gap).collect::<Vec<usize>>()
        });
        runs.concat()
    }

    /// For each gap, the share by which `surface` narrows between sections that are turned.
    pub fn narrowings(&self, surface: &Surface) -> Vec<f64> {
        let lines = self.lines();
        let middle =
            |gap: usize| surface.grid(&[lines.samples(gap)[SHARES.len() / 2]], &self.places);
        (0..lines.gaps()).map(|gap| lines.narrowing(gap, || middle(gap))).collect()
    }

    /// The gap whose straight lines pass nearest to a point.
    pub fn gap_near(&self, point: Point) -> usize {
        let lines = self.lines();
        let distance = |gap: usize| {
            let [from, to] = lines.ends(gap).map(|site| lines.row(site));
            let each = from.iter().zip(to).map(|(a, b)| {
                let t = (point - a).dot(&(b - a)) / (b - a).norm_squared().max(f64::MIN_POSITIVE);
                (point - a.lerp(b, t.clamp(0.0, 1.0))).norm()
            });
            (each.fold(f64::MAX, f64::min), gap)
        };
        (0..lines.gaps()).map(distance).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, gap)| gap)
    }
}
