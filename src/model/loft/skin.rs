//! The scheme's own surface through aligned sections.
//!
//! If their points line up from section to section, they are fitted as a grid. Otherwise the
//! sections are put on one knot vector, and the scheme runs across the control points.

use super::align::{Aligned, Track};
use super::resample;
use super::warp::offset;
use crate::data::{Column, Grid, Note, Point};
use crate::fit::{self, Closure, Fitted, Method, Options};
use crate::model::ModelError;
use crate::nurbs::{Curve, Direction, Surface};
use crate::parallel;

/// The name of the figure that holds a loft's greatest distance from a point.
pub(crate) const LARGEST_MISS: &str = "largest miss";

/// The share of a section by which corresponding points of neighbours may be out of line.
const IN_LINE: f64 = 0.02;

pub(super) struct Skin<'a> {
    pub aligned: &'a Aligned,
    /// The single points before the first section and after the last.
    pub tips: [Option<Point>; 2],
    /// For each section, tips included, whether it is a crease.
    pub creases: &'a [bool],
    /// The options for the way across.
    pub options: &'a Options,
}

impl Skin<'_> {
    /// The rows, with one of a repeated point for each tip. `corners` are creases along the loft.
    fn grid(&self, rows: Vec<&[Point]>, corners: &[bool]) -> Option<Grid> {
        let columns = rows[0].len();
        let [first, last] =
            self.tips.map(|tip| tip.map_or_else(Vec::new, |tip| vec![tip; columns]));
        let points = [first, rows.concat(), last].concat();
        let grid = Grid::new(points.len() / columns, columns, points).ok()?;
        if !self.creases.contains(&true) && !corners.contains(&true) {
            return Some(grid);
        }
        let marks = self.creases.iter().flat_map(|&crease| {
            (0..columns)
                .map(move |at| f64::from(u8::from(crease || corners.get(at) == Some(&true))))
        });
        grid.with_column(Column::Corner, marks.collect()).ok()
    }

    /// The fit of the points as they are, if they line up from section to section.
    pub fn as_grid(&self) -> Option<Fitted<Surface>> {
        let Aligned { tracks, creases, reversed } = self.aligned;
        let closed = tracks[0].section.closed;
        let corners = |track: &Track| -> Vec<bool> {
            let (section, parameters) = (&track.section, track.section.curve.parameters());
            let is_corner =
                |share| section.corners.binary_search_by(|at| at.total_cmp(&share)).is_ok();
            parameters.iter().map(|&t| is_corner(section.share(t))).collect()
        };
        let first = corners(&tracks[0]);
        let line_up = |pair: &[Track]| {
            let is_near = |(a, b): (f64, f64)| offset(a, b, closed).abs() <= IN_LINE;
            corners(&pair[1]) == first
                && pair[0].places().into_iter().zip(pair[1].places()).all(is_near)
        };
        // A ring that was cut between two points has no point at its ends.
        let is_whole = |track: &Track| {
            let curve = &track.section.curve;
            closed || curve.parameters().first() == Some(&curve.domain()[0])
        };
        if !reversed.is_empty() || !tracks.iter().all(is_whole) || !tracks.windows(2).all(line_up) {
            return None;
        }
        let grid =
            self.grid(tracks.iter().map(|track| &track.section.points[..]).collect(), &first)?;
        let closure_v = if closed { Closure::Closed } else { Closure::Open };
        let mut fitted =
            fit::surface(&grid, &Options { closure_v, ..self.options.clone() }).ok()?;
        let sharp = fitted.shape.crease_count(Direction::V);
        fitted.figures.push((LARGEST_MISS, fitted.largest_miss(&grid)));
        (sharp == creases.len() && self.follows_sections(&fitted)).then_some(fitted)
    }

    /// Whether a grid's rows are still the sections. They all have the same parameters, which may
    /// suit a narrow stem so badly that its row runs back on itself.
    fn follows_sections(&self, fitted: &Fitted<Surface>) -> bool {
        let middles = |stops: &[f64]| -> Vec<f64> {
            stops.windows(2).map(|pair| f64::midpoint(pair[0], pair[1])).collect()
        };
        let [us, vs] = fitted.shape.parameters();
        let rows = fitted.shape.grid(us, &middles(vs));
        rows.chunks(vs.len() - 1).enumerate().all(|(row, met)| {
            let Some(Track { section, .. }) = self.track(fitted, row) else { return true };
            let own = section.curve.points_at(&middles(section.curve.parameters()));
            let steps = section.points.windows(2).map(|pair| (pair[1] - pair[0]).norm());
            !self.options.method.interpolates()
                || met
                    .iter()
                    .zip(own)
                    .zip(steps)
                    .all(|((met, own), step)| (met - own).norm() < step / 4.0)
        })
    }

    /// The track of a row of the surface, unless that is a tip.
    fn track(&self, fitted: &Fitted<Surface>, row: usize) -> Option<&Track> {
        let at =
            fitted.kept[0].input_index(row).checked_sub(usize::from(self.tips[0].is_some()))?;
        self.aligned.tracks.get(at)
    }

    pub fn resampled(&self) -> Result<Fitted<Surface>, ModelError> {
        let Aligned { tracks, creases, .. } = self.aligned;
        let closed = tracks[0].section.closed;
        // Beyond degree 5, simple knots on an uneven spacing gain nothing and amplify round-off.
        let degrees = tracks.iter().map(|track| track.section.curve.degree());
        let degree = degrees.max().unwrap_or(3).clamp(2, 5);
        let mut options = self.options.clone();
        let rows =
            resample::on_common_knots(self.aligned, degree, options.tolerance.unwrap_or_default())?;
        let net = self
            .grid(rows.curves.iter().map(Curve::control_points).collect(), &[])
            .ok_or(ModelError::TooFewSections { found: tracks.len() })?;
        if matches!(options.method, Method::Interprox(_)) {
            // Each section has used its whole tolerance, so interpolate exactly across them.
            options.method = Method::Cubic;
        }
        let mut fitted = fit::across(&net, rows.curves[0].knots.clone(), &options)?;
        fitted.shape.closed[1] = closed;
        fitted.continuity = fitted.continuity.min(degree - 1);
        fitted.corners += creases.len();
        fitted.conversion_bound += rows.error;
        fitted.conversion_estimated = true;
        if closed {
            let seam = if creases.is_empty() { "smooth" } else { "sharp" };
            fitted.notes.push(Note::info(format!("closed the sections with a {seam} seam")));
        }
        let miss = self.largest_miss(&fitted);
        fitted.figures.push((LARGEST_MISS, miss));
        Ok(fitted)
    }

    fn largest_miss(&self, fitted: &Fitted<Surface>) -> f64 {
        let surface = &fitted.shape;
        let miss = |row: usize| {
            let track = self.track(fitted, row)?;
            let curve = surface.curve_at(Direction::U, surface.parameters[0][row]);
            let points = track.places().into_iter().zip(&track.section.points);
            points.map(|(v, &point)| resample::distance(&curve, v, point, 0.0)).reduce(f64::max)
        };
        let each = (4096 / surface.size()[1]).max(1);
        let runs = parallel::ranges(surface.parameters[0].len(), each, |rows| {
            rows.filter_map(miss).fold(0.0, f64::max)
        });
        runs.into_iter().fold(0.0, f64::max)
    }
}
