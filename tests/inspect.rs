//! The measures against closed forms and dense sampling, and the warnings on good and bad data.

mod common;

use common::{grid, spread, table};
use loftsman::data::Note;
use loftsman::fit::{self, Method, Options, Params, Quartic};
use loftsman::inspect::{self, CurveReport};
use loftsman::model::{self, Axis, Closing};
use loftsman::{Curve, Grid, Point, Points, Solid, Surface, Vector};
use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

#[track_caller]
fn assert_close(found: impl Into<Option<f64>>, expected: f64, share: f64) {
    let found = found.into().unwrap();
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected}");
}

fn bezier(points: &[[f64; 2]]) -> Curve {
    let knots = [vec![2.0; points.len()], vec![5.0; points.len()]].concat();
    let points: Vec<Point> = points.iter().map(|&[x, y]| Point::new(x, y, 0.0)).collect();
    Curve::new(points.len() - 1, knots, points).unwrap()
}

/// The first quarters of the exact unit circle from the angle 0, moved by `place`.
fn arc(quarters: usize, place: impl Fn(f64, f64) -> [f64; 3]) -> Curve {
    let xs = [1.0, 1.0, 0.0, -1.0, -1.0, -1.0, 0.0, 1.0];
    let points = (0..=2 * quarters).map(|k| place(xs[k % 8], xs[(k + 6) % 8]).into());
    let knots = (0..2 * quarters + 4).map(|k| (k.saturating_sub(1) / 2).min(quarters) as f64);
    let weights = (0..=2 * quarters).map(|k| [1.0, FRAC_1_SQRT_2][k % 2]).collect();
    Curve::new(2, knots.collect(), points.collect()).unwrap().with_weights(weights).unwrap()
}

fn with_params(params: Params) -> Options {
    let mut options = Options::default();
    options.params = Some(params);
    options
}

fn report(points: impl IntoIterator<Item = [f64; 2]>, options: &Options) -> CurveReport {
    let points = Points::planar(points).unwrap();
    inspect::curve(&fit::curve(&points, options).unwrap().shape, Some(&points))
}

#[track_caller]
fn assert_warns(warnings: &[Note], words: &[&str]) {
    let fits = |note: &Note| words.iter().all(|word| note.to_string().contains(word));
    assert!(warnings.iter().any(|note| note.is_warning() && fits(note)), "{warnings:?}");
}

/// A cambered section whose two sides are tangent at the trailing edge.
fn joukowski(share: f64) -> [f64; 2] {
    let (radius, start) = (1.1_f64.hypot(0.1), (-0.1_f64).atan2(1.1));
    let angle = start + TAU * (share % 1.0);
    let (x, y) = (radius * angle.cos() - 0.1, radius * angle.sin() + 0.1);
    [x + x / (x * x + y * y), y - y / (x * x + y * y)]
}

#[test]
fn a_tilted_circle_has_its_closed_forms_at_any_size() {
    for radius in [1e-20, 3.0, 1e20] {
        let circle = arc(4, |x, y| [0.6 * x + 9.0, y, 0.8 * x].map(|at| at * radius));
        let found = inspect::curve(&circle, None);
        assert_close(found.length, TAU * radius, 1e-11);
        assert_close(found.area, PI * radius * radius, 1e-11);
        assert_close(found.strain_energy, TAU / radius, 1e-11);
        assert_close(found.min_radius, radius, 1e-11);
        assert_eq!((found.inflections, found.continuity, found.corners), (Some(0), Some(1), 0));
        assert_eq!((found.overshoot, found.warnings), (None, vec![]));
    }
}

#[test]
fn a_parabola_has_its_closed_forms() {
    // y = x² from -1 to 2.
    let found = inspect::curve(&bezier(&[[-1.0, 1.0], [0.5, -2.0], [2.0, 4.0]]), None);
    let length = |p: f64| (p * p.hypot(1.0) + p.asinh()) / 4.0;
    let strain = |p: f64| 2.0 * p * (2.0 * p * p + 3.0) / (3.0 * p.hypot(1.0).powi(3));
    assert_close(found.length, length(4.0) + length(2.0), 1e-11);
    assert_close(found.strain_energy, strain(4.0) + strain(2.0), 1e-10);
    assert_close(found.bending_energy, 18.0 * 18.0, 1e-12);
    assert_close(found.min_radius, 0.5, 1e-12);
    assert_close(found.min_radius_at.unwrap().parameter, 3.0, 1e-7);
    assert_eq!((found.area, found.continuity), (None, None));
}

#[test]
fn the_smallest_radius_and_the_length_match_dense_sampling() {
    for seed in 0..10 {
        let curve = common::curve(&common::walk(seed, 30), &Options::default());
        let mut ts = spread(curve.domain(), 30_000);
        let length = curve.points_at(&ts).windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
        ts.extend(curve.knots());
        let radius = |&t: &f64| {
            let [first, second] = [1, 2].map(|order| curve.derivative(t, order));
            first.norm().powi(3) / first.cross(&second).norm()
        };
        let found = inspect::curve(&curve, None);
        assert_close(found.length, length, 1e-6);
        assert_close(found.min_radius, ts.iter().map(radius).fold(f64::MAX, f64::min), 1e-4);
        assert_eq!((found.inflections, found.warnings), (None, vec![]));
    }
}

#[test]
fn inflections_are_counted_and_round_off_is_not() {
    let wave = spread([0.5, 20.0], 200).into_iter().map(|x| [x, x.sin()]);
    assert_eq!(report(wave, &Options::default()).inflections, Some(6));
    let flower = spread([0.0, TAU], 91).into_iter().map(|angle| {
        let radius = 1.0 + 0.3 * (5.0 * angle + 2.0).cos();
        [radius * angle.cos(), radius * angle.sin()]
    });
    assert_eq!(report(flower, &Options::default()).inflections, Some(10));
    let line = (0..200).map(|k| f64::from(k).powf(1.3)).map(|s| [1e6 + 0.3 * s, 0.7 * s]);
    let found = report(line, &Options::default());
    assert_eq!(
        (found.inflections, found.min_radius, found.strain_energy),
        (Some(0), None, Some(0.0))
    );
}

#[test]
fn overshoot_matches_dense_sampling_and_graphs_raise_no_alarm() {
    for name in ["akima", "rpn14", "titanium"] {
        let points = table(name);
        let curve = fit::curve(&points, &with_params(Params::X)).unwrap().shape;
        let found = inspect::curve(&curve, Some(&points));
        assert_close(found.overshoot, common::overshoot(&curve, &points), 1e-3);
        assert_eq!(found.warnings, []);
    }
}

#[test]
fn time_stamps_do_not_drown_small_values() {
    let stamped = |start: f64, height: f64| {
        let points = table("akima");
        let pairs = points.points().iter().map(|at| [start + 1e3 * at.x, height * at.y]);
        report(pairs, &with_params(Params::X))
    };
    let (plain, found) = (stamped(0.0, 1.0), stamped(1.7e12, 1e-3));
    assert_close(found.overshoot, plain.overshoot.unwrap(), 1e-6);
    assert_eq!(found.inflections, plain.inflections);
}

#[test]
fn continuity_is_measured_and_corners_are_counted_apart() {
    let cubic = common::curve(&common::walk(1, 9), &Options::default());
    let split = cubic.with_knots_inserted(&[cubic.knots()[6]; 2]).unwrap();
    let measure = |curve: &Curve| {
        let found = inspect::curve(curve, None);
        (found.continuity, found.corners)
    };
    assert_eq!(measure(&split), (Some(2), 0));
    // Control point 5 is at the joint; its neighbours set one derivative each.
    for (index, expected) in [(7, (Some(1), 0)), (6, (Some(2), 1))] {
        let mut points = split.control_points().to_vec();
        points[index].z += 0.01;
        assert_eq!(measure(&Curve::new(3, split.knots().to_vec(), points).unwrap()), expected);
    }
    for method in [Method::default(), Quartic::default().into()] {
        let closed = common::curve(&common::walk(2, 9), &common::closed(Options::new(method)));
        assert_eq!(measure(&closed), (Some(2), 0));
    }
}

#[test]
fn loops_cusps_and_folds_are_named_by_the_input_s_own_numbers() {
    let cusp = inspect::curve(&bezier(&[[0.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]]), None);
    assert_warns(&cusp.warnings, &["cusp", "(0.5, 0.75, 0)"]);
    assert_eq!((cusp.min_radius, cusp.strain_energy), (Some(0.0), None));
    assert_close(cusp.length, 8.0_f64.sqrt() - 1.0, 1e-10);

    let back = [0.0, 0.0, 0.0, 1.0, 2.0, 3.0, 2.2, 1.0].map(|x| [x, 2.0 * x]);
    assert_warns(
        &report(back, &Options::default()).warnings,
        &["cusp near point 6,", "`corners = 120`"],
    );

    let uneven = [[0.0, 0.0], [0.0, 0.0], [10.0, 10.0], [10.3, 10.0], [20.0, 0.0]];
    let found = report(uneven, &with_params(Params::Uniform));
    assert_warns(&found.warnings, &["crosses itself", "near point ", "centripetal"]);
    assert_eq!(report(uneven, &Options::default()).warnings, []);

    let bunched = [0.0, 0.0, 10.0, 20.0, 20.1, 30.0, 40.0].map(|x| [x, 0.0]);
    assert_warns(
        &report(bunched, &with_params(Params::Uniform)).warnings,
        &["folds back", "point 5,"],
    );

    let eight = spread([0.0, TAU], 41).into_iter().map(|t| [t.cos(), (2.0 * t).sin()]);
    let found = report(eight, &Options::default());
    assert_warns(&found.warnings, &["crosses itself"]);
    assert_eq!(found.area, None);
}

#[test]
fn ordinary_curves_raise_no_alarm() {
    for count in [21, 61, 201] {
        let found =
            report(spread([0.0, 1.0], count).into_iter().map(joukowski), &Options::default());
        assert_eq!((found.corners, found.warnings), (1, vec![]), "{count} points");
    }
    let spiral = spread([1.0, 200.0], 900).into_iter().map(|t| [t * t.cos(), t * t.sin()]);
    assert_eq!(report(spiral, &Options::default()).warnings, []);
    let star = || {
        let corner = |k: u8| (f64::from(k % 10) * PI / 5.0, [1.0, 0.1][usize::from(k % 2)]);
        (0..=10).map(corner).map(|(angle, radius)| [radius * angle.cos(), radius * angle.sin()])
    };
    let mut options = Options::default();
    options.corners = Some(20.0);
    let found = report(star(), &options);
    assert_close(found.area, 0.5 * (PI / 5.0).sin(), 1e-12);
    assert_eq!((found.corners, found.min_radius, found.warnings), (10, None, vec![]));
}

#[test]
fn a_long_curve_gives_the_same_bits_on_any_number_of_threads() {
    let wave = || spread([0.5, 1000.0], 50_000).into_iter().map(|x| [x, x.sin()]);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| report(wave(), &Options::default()))
    });
    assert_eq!(one, three);
    assert_eq!(one.inflections, Some(318));
}

fn torus() -> Surface {
    model::revolve(&arc(4, |x, z| [3.0 + x, 0.0, z]), Axis::Z, 360.0).unwrap()
}

fn sphere() -> Surface {
    model::revolve(&arc(2, |z, x| [2.0 * x, 0.0, 2.0 * z]), Axis::Z, 360.0).unwrap()
}

#[test]
fn a_sphere_and_a_torus_have_their_closed_forms() {
    // The torus has 4 times its Willmore energy, π² R² / (r √(R² - r²)).
    let torus_strain = 36.0 * PI * PI / 8.0_f64.sqrt();
    for (surface, area, strain, radius) in
        [(sphere(), 16.0 * PI, 8.0 * PI, 2.0), (torus(), 12.0 * PI * PI, torus_strain, 1.0)]
    {
        let found = inspect::surface(&surface, None);
        assert_close(found.area, area, 1e-11);
        assert_close(found.strain_energy, strain, 1e-9);
        assert_close(found.min_radius, radius, 1e-6);
        assert_eq!((found.creases, found.overshoot, found.warnings), (0, None, vec![]));
    }
}

#[test]
fn a_saddle_and_a_plane_have_their_closed_forms() {
    let input =
        grid(5, 7, |u, v| [3.0 * v - 1.0, 2.0 * u - 1.0, (3.0 * v - 1.0) * (2.0 * u - 1.0)]);
    let found = inspect::surface(&common::surface(&input, &Options::default()), Some(&input));
    assert_close(found.bending_energy, 72.0, 1e-11);
    assert_close(found.min_radius, 1.0, 1e-6);
    assert_eq!(found.min_radius_at.unwrap().nearest_point, Some([3, 3]));
    assert_eq!((found.overshoot, found.continuity), (Some(0.0), Some(2)));

    let input = grid(9, 9, |u, v| [1e4 + u * u + u, v, 0.75 * v]);
    let found = inspect::surface(&common::surface(&input, &Options::default()), Some(&input));
    assert_close(found.area, 2.5, 1e-10);
    assert_eq!((found.min_radius, found.strain_energy), (None, Some(0.0)));
}

#[test]
fn a_surface_overshoots_as_its_section_does() {
    let points = table("akima");
    let (xs, ys): (Vec<f64>, Vec<f64>) = points.points().iter().map(|at| (at.x, at.y)).unzip();
    let input = Grid::from_heights(&xs, &[0.0, 1.0, 2.0], &ys.repeat(3)).unwrap();
    let found = inspect::surface(&common::surface(&input, &Options::default()), Some(&input));
    let section = fit::curve(&points, &with_params(Params::X)).unwrap().shape;
    assert_close(found.overshoot, common::overshoot(&section, &points), 1e-3);
    assert_eq!(found.warnings, []);
}

#[test]
fn a_fold_is_named_by_row_and_column_and_ordinary_surfaces_have_none() {
    let warnings = |input: Grid| {
        inspect::surface(&common::surface(&input, &Options::default()), Some(&input)).warnings
    };
    let xs = [0.0, 1.0, 2.0, 4.0, 3.0, 5.0, 6.0];
    let swapped = grid(4, 7, |u, v| [xs[(6.0 * v).round() as usize], u, 0.0]);
    assert_warns(&warnings(swapped), &["folds over near row 1, column 4,"]);
    let wing = |u: f64, v: f64| [joukowski(v)[0] * (2.0 - u), joukowski(v)[1], 9.0 * u];
    for input in [grid(5, 6, common::torus), grid(5, 7, common::sphere), grid(3, 21, wing)] {
        assert_eq!(warnings(input), []);
    }
}

#[test]
fn solids_have_their_closed_forms() {
    let circle = arc(4, |x, y| [2.0 * x + 1e3, 2.0 * y, 0.0]);
    let cylinder = model::extrude(&circle, Vector::new(0.0, 0.0, -5.0)).unwrap();
    let ramp = common::surface(&grid(4, 5, |u, v| [4.0 * v, u, 3.0 * v]), &Options::default());
    for (surface, closing, area, volume) in [
        (sphere(), Closing::Cap, 16.0 * PI, 32.0 * PI / 3.0),
        (torus(), Closing::Cap, 12.0 * PI * PI, 6.0 * PI * PI),
        (cylinder, Closing::Cap, 28.0 * PI, 20.0 * PI),
        (ramp.clone(), Closing::Base(-1.0), 34.0, 10.0),
        (ramp, Closing::Thicken(0.5), 16.0, 2.5),
    ] {
        let found = inspect::solid(&Solid::new(surface, closing, None).unwrap());
        assert_close(found.area, area, 1e-10);
        assert_close(found.volume, volume, 1e-10);
    }
    let hollow = Solid::new(sphere(), Closing::Thicken(1.0), None).unwrap();
    assert_close(inspect::solid(&hollow).volume, 4.0 * PI / 3.0 * (15.625 - 3.375), 1e-5);
}
