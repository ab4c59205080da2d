//! The cubic and quartic splines against reference values, polynomials and their definitions.

mod common;

use common::*;
use loftsman::data::Column;
use loftsman::fit::{self, Ends, Estimate, Options, Params, Quartic, QuarticSpline, Rule, Tension};
use loftsman::{Curve, Point, Points, Vector};

fn quartic(tension: f64, rule: Rule, estimate: Estimate) -> Options {
    let mut settings = Quartic::with_tension(tension);
    (settings.rule, settings.estimate) = (rule, estimate);
    Options::new(settings)
}

fn graph(mut options: Options, ends: Ends, xs: &[f64], height: impl Fn(f64) -> f64) -> Curve {
    (options.params, options.ends) = (Some(Params::X), Some(ends));
    fit::curve(&Points::planar(xs.iter().map(|&x| [x, height(x)])).unwrap(), &options)
        .unwrap()
        .shape
}

fn assert_graph(curve: &Curve, height: impl Fn(f64) -> f64) {
    for x in spread(curve.domain(), 41) {
        assert_near(curve.point(x), Point::new(x, height(x), 0.0), 1e-10);
    }
}

const XS: [f64; 8] = [0.0, 0.3, 1.0, 1.2, 2.0, 2.9, 3.0, 3.6];

#[test]
fn both_match_the_reference() {
    let cases = [
        ("--method cubic", Options::default()),
        (
            "--method quartic --tension 2.2 --rule midpoint",
            quartic(2.2, Rule::Midpoint, Estimate::Quadratic),
        ),
        (
            "--method quartic --tension 2.2 --rule signs",
            quartic(2.2, Rule::Signs, Estimate::Quadratic),
        ),
    ];
    for (name, options) in cases {
        match_reference(name, 1e-12, |points, _| fit::curve(&points, &options).unwrap().shape);
        let options = closed(options);
        match_reference(&format!("{name} --closed"), 1e-12, |points, _| {
            fit::curve(&points, &options).unwrap().shape
        });
    }
}

#[test]
fn not_a_knot_reproduces_polynomials_as_far_as_the_points_allow() {
    for count in 2..=8 {
        let cut = |degree: usize, x: f64| {
            (0..=degree.min(count - 1)).map(|k| (x - 1.0).powi(k as i32)).sum()
        };
        assert_graph(
            &graph(Options::default(), Ends::NotAKnot, &XS[..count], |x| cut(3, x)),
            |x| cut(3, x),
        );
        let options = quartic(1.0, Rule::Midpoint, Estimate::Quartic);
        assert_graph(&graph(options, Ends::NotAKnot, &XS[..count], |x| cut(4, x)), |x| cut(4, x));
    }
}

#[test]
fn given_tangents_reproduce_polynomials() {
    for (mut options, power) in
        [(Options::default(), 3), (quartic(1.0, Rule::Midpoint, Estimate::Quartic), 4)]
    {
        let tangent = |x: f64| {
            Some(Vector::new(1.0, f64::from(power) * (x - 1.0).powi(power - 1), 0.0) * 7.0)
        };
        (options.start_tangent, options.end_tangent) = (tangent(0.0), tangent(3.6));
        let height = |x: f64| (x - 1.0).powi(power);
        assert_graph(&graph(options.clone(), Ends::Natural, &XS, height), height);
        options.start_tangent = None;
        assert_graph(&graph(options, Ends::NotAKnot, &XS, height), height);
    }
}

#[test]
fn tangents_are_directions() {
    for count in [2, 3, 9] {
        let mut options = Options::default();
        (options.start_tangent, options.end_tangent) =
            (Some(Vector::new(0.0, 1e6, 0.0)), Some(-Vector::z()));
        let curve = curve(&walk(1, count), &options);
        assert_near(curve.derivative(0.0, 1).normalize().into(), Vector::y().into(), 1e-12);
        assert_near(curve.derivative(1.0, 1).normalize().into(), (-Vector::z()).into(), 1e-12);
    }
}

#[test]
fn tension_zero_is_the_cubic_under_every_rule() {
    let points = walk(2, 9);
    let cubic = curve(&points, &Options::default());
    for rule in [Rule::Midpoint, Rule::Signs, Rule::Cardinal] {
        for estimate in [Estimate::Quadratic, Estimate::Quartic] {
            let slack = curve(&points, &quartic(0.0, rule, estimate));
            spread([0.0, 1.0], 30)
                .into_iter()
                .for_each(|t| assert_near(slack.point(t), cubic.point(t), 1e-12));
        }
    }
}

#[test]
fn the_cardinal_rule_sums_the_splines_of_unit_data() {
    let heights = |x: f64| 100.0 + (3.0 * x).sin();
    for estimate in [Estimate::Quadratic, Estimate::Quartic] {
        let whole = graph(quartic(6.0, Rule::Cardinal, estimate), Ends::Natural, &XS, heights);
        let unit = |own: f64| {
            graph(quartic(6.0, Rule::Signs, estimate), Ends::Natural, &XS, |x| f64::from(x == own))
        };
        let basis = XS.map(unit);
        for t in spread([0.0, 3.6], 30) {
            let sum: f64 = basis.iter().zip(XS).map(|(unit, x)| unit.point(t).y * heights(x)).sum();
            assert!((whole.point(t).y - sum).abs() < 1e-9);
        }
    }
}

#[test]
fn each_point_has_its_own_tension() {
    let tensions = [0.0, 4.0, 0.0, 0.0, 9.0, 1.0, 0.0, 3.0];
    let points = Points::planar(XS.map(|x| [x, x * x]))
        .unwrap()
        .with_column(Column::Tension, tensions.to_vec());
    let mut options = Options::new(Quartic::default());
    options.params = Some(Params::X);
    let curve = fit::curve(&points.unwrap(), &options).unwrap().shape;
    for span in 0..6 {
        // Every estimate of x² is 2, and the fourth derivative is ω'' = 4(a + b)/h².
        let expected =
            8.0 * (tensions[span] + tensions[span + 1]) / (XS[span + 1] - XS[span]).powi(2);
        assert!((curve.derivative(XS[span], 4).y - expected).abs() < 1e-6 * (1.0 + expected));
    }
}

#[test]
fn auto_tension_tames_the_classic_tables() {
    for (name, cubic, auto) in
        [("rpn14", 0.103, 0.022), ("akima", 0.079, 0.003), ("titanium", 0.011, 0.0015)]
    {
        let points = table(name);
        let mut settings = Quartic::default();
        settings.tension = Tension::Auto;
        let [plain, tense] = [Options::default(), Options::new(settings)].map(|mut options| {
            options.params = Some(Params::X);
            overshoot(&fit::curve(&points, &options).unwrap().shape, &points)
        });
        println!("{name}: {plain} {tense}");
        assert!((plain - cubic).abs() < 1e-3 && tense < auto, "{name}: {plain} {tense}");
    }
}

#[test]
fn the_bezier_form_is_the_same_curve() {
    let points = Points::new(walk(3, 7).iter().map(|point| point + Vector::repeat(1e6))).unwrap();
    let spline =
        QuarticSpline::fit(&points, &closed(Options::new(Quartic::with_tension(4.0)))).unwrap();
    assert_eq!(spline.segments().len(), 7);
    for (segment, ends) in spline.segments().iter().zip(spline.breaks().windows(2)) {
        let middle: Vector =
            segment.iter().zip([1.0, 4.0, 6.0, 4.0, 1.0]).map(|(p, w)| p.coords * w / 16.0).sum();
        assert_near(middle.into(), spline.curve().point((ends[0] + ends[1]) / 2.0), 1e-8);
    }
}

#[test]
fn a_long_curve_is_smooth_where_its_windows_meet() {
    // With a corner at its second point, the rest of a curve is solved in one piece.
    let points = walk(4, 40_000);
    let marks: Vec<f64> = (0..points.len()).map(|index| f64::from(index == 1)).collect();
    let marked = Points::new(points.clone()).unwrap().with_column(Column::Corner, marks).unwrap();
    for options in [Options::default(), quartic(3.0, Rule::Midpoint, Estimate::Quartic)] {
        let [windowed, whole] =
            [curve(&points, &options), fit::curve(&marked, &options).unwrap().shape];
        let from_the_end =
            windowed.control_points().iter().rev().zip(whole.control_points().iter().rev());
        from_the_end
            .take(windowed.control_points().len() - 100)
            .for_each(|(a, b)| assert_near(*a, *b, 1e-11));
    }
}
