//! The quadratic spline against the paper's tables, its own objective and the cubic spline.

mod common;

use common::*;
use loftsman::data::Column;
use loftsman::fit::{self, EndKnots, FitError, Fitted, KnotRule, Options, Params, Quadratic};
use loftsman::nurbs::Direction;
use loftsman::{Curve, Grid, Point, Points, Vector};

const RULES: [KnotRule; 3] = [KnotRule::Fair, KnotRule::Peak, KnotRule::Halfway];

fn rule(knots: KnotRule) -> Options {
    Options::new(Quadratic::with_knots(knots))
}

/// The paper's method on the given parameters.
fn peak(parameters: &[f64], end_knots: EndKnots) -> Fitted<Curve> {
    let mut settings = Quadratic::with_knots(KnotRule::Peak);
    settings.end_knots = end_knots;
    let points = Points::new(walk(1, parameters.len())).unwrap();
    let points = points.with_column(Column::T, parameters.to_vec()).unwrap();
    fit::curve(&points, &Options::new(settings)).unwrap()
}

fn residual(fitted: &Fitted<Curve>) -> f64 {
    fitted.figures.iter().find(|(name, _)| *name == "residual").unwrap().1
}

fn inner_knots(curve: &Curve) -> &[f64] {
    &curve.knots()[3..curve.knots().len() - 3]
}

/// How far each knot lies along its side.
fn shares(curve: &Curve) -> Vec<f64> {
    let sides = curve.parameters().windows(2).zip(inner_knots(curve));
    sides.map(|(side, knot)| (knot - side[0]) / (side[1] - side[0])).collect()
}

/// The integral of curvature squared over arc length, by the midpoint rule.
fn strain_energy(curve: &Curve) -> f64 {
    let of_span = |span: &[f64]| {
        let density = |k: u32| {
            let t = span[0] + (span[1] - span[0]) * (f64::from(k) + 0.5) / 100.0;
            let velocity = curve.derivative(t, 1);
            velocity.cross(&curve.derivative(t, 2)).norm_squared() / velocity.norm().powi(5)
        };
        (0..100).map(density).sum::<f64>() * (span[1] - span[0]) / 100.0
    };
    curve.knots().windows(2).filter(|span| span[0] < span[1]).map(of_span).sum()
}

/// A plane polygon whose sides differ in length by up to 20 times, and turn by up to 115 degrees.
fn uneven_polygon(seed: u64, count: usize) -> Vec<Point> {
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut at, mut heading) = (Point::origin(), 0.0_f64);
    let step = |_| {
        heading += 4.0 * random.f64() - 2.0;
        at += Vector::new(heading.cos(), heading.sin(), 0.0) * 20f64.powf(random.f64());
        at
    };
    (0..count).map(step).collect()
}

#[test]
fn peak_reproduces_the_knots_of_tables_1_and_2() {
    let parameters = [
        0.0, 0.112916, 0.217241, 0.262778, 0.301353, 0.447167, 0.509941, 0.574426, 0.709191,
        0.752811, 0.802359, 0.898568, 1.0,
    ];
    let first = [
        0.066914, 0.214838, 0.218152, 0.300582, 0.343451, 0.497283, 0.526605, 0.671234, 0.710064,
        0.801368, 0.805427, 0.941988,
    ];
    let second = [
        0.051907, 0.215155, 0.218152, 0.300582, 0.343461, 0.497233, 0.526610, 0.671264, 0.710064,
        0.801368, 0.804916, 0.957132,
    ];
    // The ends of Table 1 had not quite converged.
    let tables = [
        (EndKnots::Clamped, first, 3e-4, 3.3124e-4),
        (EndKnots::Extended, second, 1e-5, 3.3124e-4),
    ];
    for (end_knots, expected, tolerance, least) in tables {
        let fitted = peak(&parameters, end_knots);
        for (found, expected) in inner_knots(&fitted.shape).iter().zip(expected) {
            assert!((found - expected).abs() < tolerance, "{found} against {expected}");
        }
        assert!((residual(&fitted) - least).abs() < 4e-8, "{}", residual(&fitted));
    }
}

#[test]
fn the_fourth_case_has_no_exact_solution_and_still_a_smooth_curve() {
    for end_knots in [EndKnots::Clamped, EndKnots::Extended] {
        let fitted = peak(&[0.0, 1.0, 2.0, 4.0, 5.0, 6.0].map(|s| s / 6.0), end_knots);
        assert!((residual(&fitted) - 2.837e-3).abs() < 1e-6);
        let shares = shares(&fitted.shape);
        assert!(shares.iter().all(|share| (0.0199..0.9801).contains(share)));
        assert!(shares.iter().zip(shares.iter().rev()).all(|(a, b)| (a + b - 1.0).abs() < 1e-6));
    }
}

#[test]
fn on_even_spacing_peak_is_exact_and_stays_halfway_where_it_can() {
    for count in [2, 3, 8, 9, 700] {
        let parameters = spread([0.0, 1.0], count);
        let extended = peak(&parameters, EndKnots::Extended);
        assert!(shares(&extended.shape).iter().all(|share| (share - 0.5).abs() < 1e-5));
        assert!(residual(&extended) < 1e-20);
        assert!(count > 9 || residual(&peak(&parameters, EndKnots::Clamped)) < 1e-16);
    }
}

#[test]
fn no_knot_of_a_loop_can_lower_the_residual() {
    // The long loop is solved in blocks.
    for (count, slack) in [(3, 1e-9), (4, 1e-9), (11, 1e-9), (1100, 1e-6)] {
        let points = Points::new(uneven_polygon(2, count)).unwrap();
        let fitted = fit::curve(&points, &closed(rule(KnotRule::Peak))).unwrap();
        let s = [fitted.shape.parameters(), &[1.0]].concat();
        let objective = |knots: &[f64]| {
            let t = |i: usize| knots[i % count] + (i / count) as f64 - 1.0;
            let f = |i: usize| {
                let [a, b, c, d] = [0, 1, 2, 3].map(|offset| t(i + count + offset - 2));
                d * c - b * a - s[i] * (d + c - b - a)
            };
            (0..count).map(|i| f(i) * f(i)).sum::<f64>()
        };
        let (knots, found) = (inner_knots(&fitted.shape), residual(&fitted));
        assert!((objective(knots) - found).abs() <= 1e-7 * found + 1e-20);
        for (side, change) in (0..count).flat_map(|side| [(side, -0.01), (side, 0.01)]) {
            let (mut moved, step) = (knots.to_vec(), s[side + 1] - s[side]);
            moved[side] = (moved[side] + change * step)
                .clamp(s[side] + 0.02 * step, s[side + 1] - 0.02 * step);
            assert!(objective(&moved) >= found * (1.0 - slack) - 1e-20, "knot {side} of {count}");
        }
    }
}

#[test]
fn the_ends_are_those_of_the_cubic_or_as_given() {
    // With its knots, its points and these two derivatives, a quadratic spline is unique.
    for (knots, count) in RULES.into_iter().flat_map(|rule| [2, 7, 9000].map(|count| (rule, count)))
    {
        let points = walk(3, count);
        for given in [None, Some(Vector::new(1.0, 2.0, 0.5))] {
            let [quadratic, cubic] = [rule(knots), Options::default()].map(|mut options| {
                options.end_tangent = given;
                curve(&points, &options)
            });
            for t in [0.0, 1.0] {
                let expected = cubic.derivative(t, 1);
                assert!((quadratic.derivative(t, 1) - expected).norm() < 1e-10 * expected.norm());
            }
            assert!(given.is_none_or(|given| quadratic.derivative(1.0, 1).angle(&given) < 1e-6));
            assert_eq!((quadratic.degree(), inner_knots(&quadratic).len()), (2, count - 1));
            let met = quadratic.points_at(quadratic.parameters());
            met.iter().zip(&points).for_each(|(&met, &point)| assert_near(met, point, 1e-10));
        }
    }
}

#[test]
fn fair_never_loses_to_halfway_and_beats_the_cubic_in_the_median() {
    for looped in [false, true] {
        let mut ratios = Vec::new();
        for seed in 0..61 {
            let points = uneven_polygon(seed, 12);
            let all = [rule(KnotRule::Fair), rule(KnotRule::Halfway), Options::default()];
            let curves =
                all.map(|options| curve(&points, &if looped { closed(options) } else { options }));
            assert!(shares(&curves[0]).iter().all(|share| (0.0999..0.9001).contains(share)));
            assert!(shares(&curves[1]).iter().all(|share| (share - 0.5).abs() < 1e-12));
            let [fair, halfway, cubic] = curves.each_ref().map(strain_energy);
            assert!(fair <= halfway, "seed {seed}: {fair} against {halfway}");
            ratios.push(fair / cubic);
        }
        ratios.sort_by(f64::total_cmp);
        println!("fair over cubic: {:?}", [ratios[0], ratios[30], ratios[60]]);
        assert!(ratios[30] <= 1.0);
    }
}

#[test]
fn fair_knots_do_not_depend_on_where_blocks_are_cut() {
    let points = uneven_polygon(4, 1300);
    let [whole, tail] =
        [0, 700].map(|first| shares(&curve(&points[first..], &rule(KnotRule::Fair))));
    assert!(whole[760..].iter().zip(&tail[60..]).all(|(a, b)| (a - b).abs() < 1e-4));
    assert!(whole.iter().filter(|share| (*share - 0.5).abs() > 0.05).count() > 600);
}

#[test]
fn lines_graphs_and_planes_are_kept() {
    let xs = [0.0, 0.5, 2.0, 2.2, 3.0, 7.0];
    let heights: Vec<f64> = xs.iter().flat_map(|y| xs.map(|x| 2.0 * x - y)).collect();
    for knots in RULES {
        let plane = surface(&Grid::from_heights(&xs, &xs, &heights).unwrap(), &rule(knots));
        assert_eq!(plane.degree(), [2, 2]);
        let mut options = rule(knots);
        options.params = Some(Params::X);
        let graph = fit::curve(&table("akima"), &options).unwrap().shape;
        for x in spread([0.0, 7.0], 19) {
            assert_near(plane.point(7.0 - x, x), Point::new(x, 7.0 - x, 3.0 * x - 7.0), 1e-13);
            assert!((graph.point(x).x - x).abs() < 1e-13);
        }
    }
}

#[test]
fn an_extruded_polygon_gives_its_curve_in_either_direction() {
    let profile = uneven_polygon(5, 9);
    let point = |at: usize, level: usize| profile[at] + Vector::z() * level as f64;
    let rows = Grid::new(3, 9, (0..27).map(|k| point(k % 9, k / 9))).unwrap();
    let columns = Grid::new(9, 3, (0..27).map(|k| point(k / 3, k % 3))).unwrap();
    for knots in RULES {
        let expected = curve(&profile, &rule(knots));
        for (grid, direction) in [(&rows, Direction::U), (&columns, Direction::V)] {
            let found = surface(grid, &rule(knots)).curve_at(direction, 0.0);
            for t in spread([0.0, 1.0], 31) {
                assert_near(found.point(t), expected.point(t), 1e-6);
            }
        }
    }
}

#[test]
fn end_knots_belong_to_peak() {
    let mut settings = Quadratic::default();
    settings.end_knots = EndKnots::Extended;
    let error = fit::curve(&table("akima"), &Options::new(settings)).unwrap_err();
    assert!(matches!(error, FitError::NotApplicable { option: "end-knots", .. }));
}
