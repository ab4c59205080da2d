//! Lofts between their sections, against closed forms.

mod common;

use common::{interpolating_methods, spread};
use loftsman::data::Column;
use loftsman::fit::{Closure, Fitted, Interprox, Options, Trig};
use loftsman::model::{self, Across, LoftOptions, Matching, Mirror, ModelError};
use loftsman::nurbs::Direction;
use loftsman::{Point, Points, Solid, Surface, Vector, fit, inspect};
use nalgebra::Rotation3;
use std::f64::consts::{PI, TAU};

/// An ellipse about the z axis, turned by `twist`, that repeats its first point.
fn ellipse(count: usize, [a, b]: [f64; 2], twist: f64, z: f64) -> Points {
    let turn = Rotation3::from_euler_angles(0.0, 0.0, twist);
    let angles = (0..=count).map(|at| TAU * (at % count) as f64 / count as f64);
    Points::new(angles.map(|t| turn * Point::new(a * t.cos(), b * t.sin(), z))).unwrap()
}

fn rings(profile: &[[f64; 2]]) -> Vec<Points> {
    profile.iter().map(|&[radius, z]| ellipse(24, [radius; 2], 0.0, z)).collect()
}

/// A symmetric airfoil from its trailing edge, which is `edge` thick.
fn airfoil(count: usize, chord: f64, edge: f64, [x0, z]: [f64; 2]) -> Points {
    let point = |at: usize| {
        let x = (1.0 + (TAU * at as f64 / count as f64).cos()) / 2.0;
        let half = 0.15 * x.sqrt() * (1.0 - x) + edge * x / 2.0;
        [x0 + chord * x, chord * if 2 * at < count { half } else { -half }, z]
    };
    Points::new((0..=count).map(point)).unwrap()
}

/// A whole section at x from its half-breadths and heights, from the keel up.
fn station(x: f64, half: &[[f64; 2]]) -> Points {
    let image =
        half.iter().rev().filter(|&&own| own != [0.0, half[0][1]]).map(|&[y, z]| [x, -y, z]);
    Points::new(image.chain(half.iter().map(|&[y, z]| [x, y, z]))).unwrap()
}

fn polygon(corners: &[[f64; 2]], z: f64) -> Points {
    Points::new(corners.iter().chain(&corners[..1]).map(|&[x, y]| [x, y, z])).unwrap()
}

fn with(change: impl Fn(&mut LoftOptions)) -> LoftOptions {
    let mut loft = LoftOptions::default();
    change(&mut loft);
    loft
}

fn solid(sections: &[Points]) -> Fitted<Solid> {
    LoftOptions::default().solid(sections, &Options::default()).unwrap()
}

fn volume(fitted: &Fitted<Solid>) -> f64 {
    inspect::solid(&fitted.shape).volume.unwrap()
}

fn samples(surface: &Surface) -> Vec<Point> {
    let [us, vs] = surface.domain().map(|range| spread(range, 201));
    surface.grid(&us, &vs)
}

fn says<T>(fitted: &Fitted<T>, words: &str) -> bool {
    fitted.notes.iter().any(|note| note.to_string().contains(words))
}

fn warnings<T>(fitted: &Fitted<T>) -> Vec<String> {
    fitted.notes.iter().filter(|note| note.is_warning()).map(ToString::to_string).collect()
}

#[track_caller]
fn assert_ratio(found: f64, expected: f64, share: f64) {
    assert!((found / expected - 1.0).abs() < share, "{found}, not {expected}");
}

const WAIST: [[f64; 2]; 4] = [[20.0, 0.0], [20.0, 50.0], [8.0, 55.0], [8.0, 150.0]];

#[test]
fn a_waist_has_no_neck_by_any_scheme() {
    for method in interpolating_methods() {
        let fitted = model::loft(&rings(&WAIST), &Options::new(method.clone())).unwrap();
        for point in samples(&fitted.shape) {
            let radius = point.xy().coords.norm();
            let [least, most] = if point.z < 50.0 {
                [20.0; 2]
            } else if point.z > 55.0 {
                [8.0; 2]
            } else {
                [8.0, 20.0]
            };
            assert!(radius > 0.995 * least && radius < 1.005 * most, "{method:?}: {point}");
        }
        assert!(says(&fitted, "tightened the loft") && warnings(&fitted).is_empty());
        let report = inspect::surface(&fitted.shape, None);
        assert_eq!(report.creases, 0);
        assert!(report.continuity >= Some(fitted.continuity), "{method:?}");
    }
}

#[test]
fn smooth_is_the_schemes_own_surface_and_warns() {
    let sections = rings(&WAIST);
    let smooth = with(|loft| loft.across = Across::Smooth);
    let fitted = smooth.surface(&sections, &Options::default()).unwrap();
    let points = sections.iter().flat_map(Points::points).copied();
    let grid =
        fit::surface(&loftsman::Grid::new(4, 25, points).unwrap(), &Options::default()).unwrap();
    assert_eq!(fitted.shape, grid.shape);
    assert!(warnings(&fitted)[0].contains("`across = auto`"));

    let narrow = rings(&[[20.0, 0.0], [20.0, 50.0], [5.0, 55.0], [5.0, 150.0]]);
    let refusal = smooth.solid(&narrow, &Options::default()).unwrap_err();
    assert!(refusal.to_string().contains("`across = auto` keeps its sides apart"), "{refusal}");
}

#[test]
fn bulges_that_the_sections_call_for_are_left_alone() {
    for heights in [&[-0.9, -0.6, -0.2, 0.3, 0.6, 0.9][..], &[-0.9, -0.6, -0.25, 0.25, 0.6, 0.9]] {
        let profile: Vec<[f64; 2]> =
            heights.iter().map(|&z: &f64| [(1.0 - z * z).sqrt(), z]).collect();
        let [auto, smooth] = [Across::Auto, Across::Smooth].map(|across| {
            with(|loft| loft.across = across)
                .surface(&rings(&profile), &Options::default())
                .unwrap()
        });
        assert_eq!(auto.shape, smooth.shape);
        assert!(warnings(&smooth).is_empty());
        assert!(samples(&auto.shape).iter().all(|point| (point.coords.norm() - 1.0).abs() < 0.02));
    }
}

/// A hull whose keel leaves its baseline in one step, and whose flat side ends further on.
fn hull() -> Vec<Points> {
    let half = |beam: f64, keel: f64| -> Vec<[f64; 2]> {
        let angles = spread([0.0, PI / 2.0], 9).into_iter();
        angles.map(|t| [beam * t.sin(), 10.0 - (10.0 - keel) * t.cos()]).collect()
    };
    [
        [0., 4., 0.],
        [10., 5., 0.],
        [20., 5., 0.],
        [30., 5., 0.],
        [40., 4.5, 0.],
        [45., 3., 8.],
        [50., 1., 8.5],
    ]
    .map(|[x, beam, keel]| station(x, &half(beam, keel)))
    .into()
}

#[test]
fn a_keel_stays_on_its_baseline_however_the_hull_is_turned() {
    let plain = model::loft(&hull(), &Options::default()).unwrap().shape;
    assert!(samples(&plain).iter().all(|point| point.z > -1e-3 && point.y.abs() < 5.001));
    let turn = Rotation3::from_euler_angles(0.7, -1.9, 2.3);
    let turned =
        |section: &Points| Points::new(section.points().iter().map(|at| turn * at)).unwrap();
    let other =
        model::loft(&hull().iter().map(turned).collect::<Vec<_>>(), &Options::default()).unwrap();
    let back: Vec<Point> =
        samples(&other.shape).iter().step_by(97).map(|at| turn.inverse() * at).collect();
    let distances = plain.closest_points(&back).unwrap();
    assert!(distances.iter().all(|closest| closest.distance < 5e-3));
}

#[test]
fn straight_runs_are_straight() {
    // A long barrel between short ends, and a cone between two cylinders.
    let barrel = [
        [0.5, 0.],
        [1.4, 1.],
        [1.85, 2.],
        [2., 3.],
        [2., 16.],
        [1.8, 17.],
        [1.1, 18.5],
        [0.3, 20.],
    ];
    let wall = samples(solid(&rings(&barrel)).shape.surface().unwrap());
    let mut wall = wall.iter().filter(|point| (3.0..16.0).contains(&point.z));
    assert!(wall.all(|point| (point.xy().coords.norm() - 2.0).abs() < 1e-4));

    let funnel =
        solid(&rings(&[[3., 0.], [3., 1.], [3., 2.], [2., 3.], [1., 4.], [1., 5.], [1., 6.]]));
    assert_ratio(volume(&funnel), PI * (18.0 + 26.0 / 3.0 + 2.0), 1e-4);
    assert!(says(&funnel, "made a crease along sections 3 and 5"));

    // The inner panel of a swept wing keeps its chord.
    let wing = [(2.0, 0.0), (2.0, 3.0), (1.0, 6.0)]
        .map(|(chord, z)| airfoil(60, chord, 0.0, [0.4 * z, z]));
    let inner = samples(solid(&wing).shape.surface().unwrap());
    let mut inner = inner.iter().filter(|point| point.z < 3.0);
    assert!(inner.all(|point| (-1e-4..2.0001).contains(&(point.x - 0.4 * point.z))));
}

#[test]
fn creases_and_ruled_lofts_are_frustums() {
    let profile = [[3.0, 0.0], [2.0, 1.0], [2.5, 4.0]];
    let expected = PI * (19.0 / 3.0 + 15.25);
    for loft in [with(|loft| loft.across = Across::Ruled), with(|loft| loft.creases = vec![1])] {
        assert_ratio(
            volume(&loft.solid(&rings(&profile), &Options::default()).unwrap()),
            expected,
            1e-4,
        );
    }
    let mut marked = rings(&profile);
    marked[1] = marked[1].clone().with_column(Column::Corner, vec![1.0; 25]).unwrap();
    assert_ratio(volume(&solid(&marked)), expected, 1e-4);
    let beyond = with(|loft| loft.creases = vec![3]).surface(&marked, &Options::default());
    assert!(beyond.unwrap_err().is_usage());
}

#[test]
fn corners_are_matched_convex_to_convex() {
    let angle = |a: f64, b: f64| [[0., 0.], [a, 0.], [a, 3.], [3., 3.], [3., b], [0., b]];
    for start in 0..6 {
        let mut far = angle(10.0, 80.0);
        far.rotate_left(start);
        let fitted = solid(&[polygon(&angle(80.0, 10.0), 0.0), polygon(&far, 14.0)]);
        assert_ratio(volume(&fitted), 14.0 * 261.0, 1e-9);
        assert_eq!(says(&fitted, "moved the start of section 2"), start > 0);
    }
}

#[test]
fn given_matching_keeps_a_twist_that_auto_would_shorten() {
    let square = |degrees: f64, z| {
        let corner = |k: i32| (degrees + 90.0 * f64::from(k)).to_radians().sin_cos();
        polygon(&[0, 1, 2, 3].map(corner).map(|(y, x)| [x, y]), z)
    };
    let mut options = Options::default();
    options.corners = Some(45.0);
    for (matching, turn) in [(Matching::Given, 70.0_f64), (Matching::Auto, 20.0)] {
        let fitted = with(|loft| loft.matching = matching)
            .solid(&[square(0.0, 0.0), square(70.0, 3.0)], &options)
            .unwrap();
        assert_ratio(volume(&fitted), 2.0 * (2.0 + turn.to_radians().cos()), 1e-9);
        assert_eq!(says(&fitted, "narrows"), turn > 45.0);
    }
}

#[test]
fn only_a_clear_shape_twists() {
    let stack = |axes: [f64; 2], twist: &dyn Fn(f64) -> f64| -> Vec<Points> {
        (0..9).map(f64::from).map(|z| ellipse(60, axes, twist(z), z)).collect()
    };
    // Turned to and fro, nearly round rings would be pinched between the sections.
    let round = solid(&stack([1.0, 0.9], &|z| 0.7 * (z % 2.0)));
    assert_ratio(volume(&round), 8.0 * 0.9 * PI, 3e-3);
    // A blade whose starts turn with it by 55 degrees a section is believed.
    let blade = solid(&stack([1.0, 0.3], &|z| 0.96 * z));
    assert!(!says(&blade, "moved the start"));
    assert_ratio(volume(&blade), 8.0 * 0.3 * PI, 0.03);
}

#[test]
fn rings_need_not_repeat_their_first_point() {
    let ring = |z: f64, last: f64| {
        let angles = spread([0.0, last], 30).into_iter().map(|t| t + 2.0 * z);
        Points::new(angles.map(|t| [t.cos(), t.sin(), z])).unwrap()
    };
    for last in [TAU * 29.0 / 30.0, TAU - 3e-3, TAU + 1e-5, TAU + 2e-3] {
        let fitted = solid(&[0.0, 1.0, 2.0, 3.0].map(|z| ring(z, last)));
        assert_eq!(fitted.shape.surface().unwrap().is_closed(), [false, true]);
        assert_ratio(volume(&fitted), 3.0 * PI, 1e-4);
        assert!(warnings(&fitted).is_empty());
    }
    let slit = [0.0, 0.1].map(|z| ring(z, TAU * 29.0 / 31.0));
    assert!(warnings(&model::loft(&slit, &Options::default()).unwrap())[0].contains("`closed`"));
    let mut options = Options::default();
    options.closure = Closure::Open;
    let open = model::loft(&[0.0, 0.1].map(|z| ring(z, TAU * 29.0 / 30.0)), &options).unwrap();
    assert_eq!(open.shape.is_closed(), [false, false]);
}

#[test]
fn chines_are_found_and_followed_as_they_fade() {
    // Straight sides and a bottom whose deadrise falls from 40 degrees to 3.
    let deadrise = |x: f64| 0.84 - 0.0788 * x;
    let half = |x: f64| {
        let z = deadrise(x);
        [[0.0, 0.0], [0.5, z / 2.0], [1.0, z], [1.0, (z + 2.0) / 2.0], [1.0, 2.0]]
    };
    let fitted = solid(&[0.0, 2.0, 5.0, 8.0, 10.0].map(|x| station(x, &half(x))));
    assert_eq!(fitted.corners, 3);
    assert_ratio(volume(&fitted), 10.0 * (4.0 - deadrise(5.0)), 1e-9);

    let square = [0.0, 1.0].map(|z| ellipse(4, [1.0; 2], 0.0, z));
    assert!(warnings(&solid(&square))[0].contains("`corners = 10`"));
    assert!(warnings(&solid(&[0.0, 1.0].map(|z| ellipse(8, [2.0, 1.0], 0.0, z)))).is_empty());
}

#[test]
fn round_blunt_and_sharp_sections_make_one_blade() {
    let area = |edge: f64| 0.08 + edge / 2.0;
    for edges in [[0.01, 0.0, 0.0, 0.01], [0.0, 0.02, 0.0, 0.02], [0.0, 0.0, 0.002, 0.0]] {
        let sections: Vec<Points> =
            (0..4).map(|at| airfoil(40 + 6 * at, 1.0, edges[at], [0.0, at as f64])).collect();
        let fitted = solid(&sections);
        let ruled: f64 = edges.windows(2).map(|pair| area(f64::midpoint(pair[0], pair[1]))).sum();
        assert_ratio(volume(&fitted), ruled, 0.01);
        // The blunt face never turns inside out.
        let skin = fitted.shape.surface().unwrap();
        assert!(
            spread([0.0, 1.0], 999)
                .iter()
                .all(|&u| skin.point(u, 0.0).y > skin.point(u, 1.0).y - 1e-12)
        );
    }
    let blade = |start: f64| {
        let foils = [(0.02, 2.0), (0.01, 4.0), (0.0, 6.0), (0.0, 8.0)]
            .map(|(edge, z)| airfoil(50, 2.0, edge, [-0.7, z]));
        let root = [0.0, 0.5].map(|z| ellipse(32, [0.4; 2], start, z));
        volume(&solid(&[&root[..], &foils].concat()))
    };
    assert_ratio(blade(2.0), blade(0.0), 1e-4);
}

#[test]
fn skegs_and_bulbs_never_cross_the_centre_plane() {
    let skeg = |y: f64| vec![[0.0, 0.0], [y, 0.5], [2.0, 1.0], [2.2, 1.5], [2.3, 3.0]];
    let bulb = |y: f64| {
        vec![[0., 0.], [1., 0.7], [1.2, 1.5], [1., 2.3], [y, 3.], [y, 3.5], [1., 4.5], [2., 5.]]
    };
    for halves in [[0.02, 0.02, 0.6, 1.2].map(skeg), [1.0, 0.5, 0.0, 0.0].map(bulb)] {
        let sections: Vec<Points> = (0..4).map(|at| station(at as f64, &halves[at])).collect();
        let fitted = solid(&sections);
        let side = fitted
            .shape
            .surface()
            .unwrap()
            .grid(&spread([0.0, 1.0], 99), &spread([0.505, 1.0], 999));
        assert!(side.iter().all(|point| point.y > 0.0));
        assert_eq!(says(&fitted, "kept a thickness"), halves[0].len() > 5);
        let mut coarse = Options::default();
        coarse.tolerance = Some(0.05);
        for options in
            [coarse, Options::new(Trig::default()), Options::new(Interprox::within(0.01))]
        {
            let other = LoftOptions::default().solid(&sections, &options).unwrap();
            assert_ratio(volume(&other), volume(&fitted), 0.1);
        }
    }
}

#[test]
fn halves_are_mirrored_smooth_or_creased_as_their_points_have_it() {
    let halves = |half: &[[f64; 2]]| -> Vec<Points> {
        let mut sections =
            [0.0, 1.0, 3.0].map(|x| half.iter().map(|&[y, z]| [x, y, z]).collect::<Vec<_>>());
        sections[1].reverse();
        sections.map(|points| Points::new(points).unwrap()).into()
    };
    let arc = |end: f64| -> Vec<[f64; 2]> {
        spread([0.0, end], 25).iter().map(|t| [t.sin(), -t.cos()]).collect()
    };
    let vee = [[0.0, 0.0], [0.5, 0.2], [1.0, 0.4], [1.5, 0.6]];
    let skiff = [[0.2, 0.0], [0.6, 0.0], [1.0, 0.0], [1.0, 0.5], [1.0, 1.0]];
    let mirror = with(|loft| loft.mirror = Mirror::Y);
    for (half, area, creases) in
        [(&arc(PI / 2.0)[..], PI / 2.0, 0), (&arc(PI), PI, 0), (&vee, 0.9, 1), (&skiff, 2.0, 2)]
    {
        let fitted = mirror.solid(&halves(half), &Options::default()).unwrap();
        assert_ratio(volume(&fitted), 3.0 * area, 1e-4);
        assert_eq!((fitted.corners, warnings(&fitted).len()), (creases, 0));
    }
    let quarters = halves(&arc(PI / 2.0));
    assert!(warnings(&solid(&quarters))[0].contains("`mirror = y`"));
    let whole = with(|loft| loft.mirror = Mirror::None).solid(&quarters, &Options::default());
    assert!(warnings(&whole.unwrap()).is_empty());
    let refusal = mirror.surface(&hull(), &Options::default());
    assert!(matches!(refusal, Err(ModelError::NotHalf { index: 0, .. })));
}

#[test]
fn the_points_are_blamed_only_when_they_are_at_fault() {
    let mut sections = rings(&[[1.0, 0.0], [1.0, 1.0], [1.0, 2.0]]);
    let mut points = sections[1].points().to_vec();
    points.swap(5, 9);
    sections[1] = Points::new(points).unwrap();
    let refusal = LoftOptions::default().solid(&sections, &Options::default());
    assert!(matches!(refusal, Err(ModelError::CrossedSection { index: 1, .. })), "{refusal:?}");

    let shuffled =
        model::loft(&rings(&[[4., 0.], [3., 20.], [3.5, 10.], [2.5, 30.]]), &Options::default());
    assert!(warnings(&shuffled.unwrap())[0].contains("doubles back at sections 2 and 3"));
}

#[test]
fn the_resampling_is_within_the_tolerance_and_is_counted() {
    // The control points of exact circles of radius 2/3, started so that they make no grid.
    let sections = [0.0, 1.0, 2.0].map(|z| ellipse(4, [1.0; 2], 0.4 * z, z));
    for tolerance in [1e-3, 1e-6] {
        let mut options = Options::new(Trig::default());
        options.tolerance = Some(tolerance);
        let fitted = with(|loft| loft.across = Across::Ruled).surface(&sections, &options).unwrap();
        let rows = fitted.shape.grid(fitted.shape.parameters()[0], &spread([0.0, 1.0], 5000));
        let off =
            rows.iter().map(|at| (at.xy().coords.norm() - 2.0 / 3.0).abs()).fold(0.0, f64::max);
        assert!(off <= fitted.conversion_bound && fitted.conversion_bound <= tolerance, "{off}");
    }
}

#[test]
fn curves_are_lofted_as_they_are() {
    let circle =
        fit::curve(&ellipse(4, [1.5; 2], 0.0, 0.0), &Options::new(Trig::default())).unwrap().shape;
    let moved = |&[radius, z]: &[f64; 2]| {
        let points =
            circle.control_points().iter().map(|at| at * radius + Vector::z() * z).collect();
        let curve = loftsman::Curve::new(circle.degree(), circle.knots().to_vec(), points).unwrap();
        curve.with_weights(circle.weights().unwrap().to_vec()).unwrap()
    };
    let curves: Vec<_> = WAIST.iter().map(moved).collect();
    let surface =
        LoftOptions::default().through_curves(&curves, &Options::default()).unwrap().shape;
    for (&u, [radius, _]) in surface.parameters()[0].iter().zip(WAIST) {
        let row = surface.curve_at(Direction::U, u).points_at(&spread([0.0, 1.0], 999));
        assert!(row.iter().all(|point| (point.xy().coords.norm() - radius).abs() < 1.7e-4));
    }
    assert!(
        samples(&surface).iter().all(|point| (7.99..20.01).contains(&point.xy().coords.norm()))
    );
}

#[test]
fn noisy_rings_get_no_corners_and_no_twist() {
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..4 {
        let mut ring = |z: f64| {
            let (count, start) = (random.u32(30..45), TAU * random.f64());
            let point = |at: u32| {
                let (y, x) = (start + TAU * f64::from(at) / f64::from(count)).sin_cos();
                [x, y].map(|at| 10.0 * at + 0.5 * (random.f64() - 0.5))
            };
            polygon(&(0..count).map(point).collect::<Vec<_>>(), z)
        };
        let sections: Vec<Points> = (0..8).map(|at| ring(f64::from(at))).collect();
        let fitted = model::loft(&sections, &Options::default()).unwrap();
        assert_eq!((fitted.corners, warnings(&fitted).len()), (0, 0));
        assert!(samples(&fitted.shape).iter().all(|at| (at.xy().coords.norm() - 10.0).abs() < 0.6));
    }
}

#[test]
fn four_hoops_make_a_smooth_ring() {
    let hoop = |quarter: i32| {
        let turn = Rotation3::from_euler_angles(0.0, 0.0, f64::from(quarter) * PI / 2.0);
        let points = spread([0.0, TAU], 25).into_iter();
        Points::new(points.map(|t| turn * Point::new(3.0 + t.cos(), 0.0, t.sin()))).unwrap()
    };
    let mut options = Options::default();
    options.closure_u = Closure::Closed;
    let fitted = LoftOptions::default().solid(&[0, 1, 2, 3].map(hoop), &options).unwrap();
    assert_eq!((fitted.corners, warnings(&fitted).len()), (0, 0));
    assert_ratio(volume(&fitted), 6.0 * PI * PI, 0.04);
}

#[test]
fn a_lid_never_covers_a_section() {
    let tube = rings(&[[10.0, 0.0], [5.0, 0.0], [8.0, 20.0], [4.0, 20.0]]);
    let refusal = LoftOptions::default().solid(&tube, &Options::default()).unwrap_err();
    assert!(refusal.to_string().contains("the lid would cover it"), "{refusal}");
    let flange = solid(&rings(&[[1.0, 0.0], [1.0, 5.0], [2.0, 5.0], [2.0, 10.0]]));
    assert_ratio(volume(&flange), 25.0 * PI, 1e-4);
}

#[test]
fn smooth_bodies_keep_the_schemes_own_surface() {
    // A twisting, tapering blade, a wavy vase and a bent pipe, each with eight uneven sections.
    let bodies: [&dyn Fn(f64, f64) -> Point; 3] = [
        &|s, t| {
            Rotation3::from_euler_angles(0.0, 0.0, 1.5 * s)
                * Point::new((2.0 - s) * t.cos(), 0.4 * t.sin(), 9.0 * s)
        },
        &|s, t| {
            (Point::new(t.cos(), t.sin(), 0.0) * (1.0 + 0.3 * (5.0 * s).sin()))
                + Vector::z() * 6.0 * s
        },
        &|s, t| {
            Rotation3::from_euler_angles(0.0, 2.0 * s, 0.0)
                * Point::new(4.0 + (1.0 + s * s) * t.cos(), t.sin(), 0.0)
        },
    ];
    let mut random = fastrand::Rng::with_seed(6);
    for body in bodies.iter().cycle().take(9) {
        let mut section = |at: u32| {
            let s = (f64::from(at) + 0.5 * random.f64()) / 7.5;
            Points::new(spread([0.0, TAU], random.usize(30..50)).into_iter().map(|t| body(s, t)))
                .unwrap()
        };
        let sections: Vec<Points> = (0..8).map(&mut section).collect();
        let [auto, smooth] = [Across::Auto, Across::Smooth].map(|across| {
            with(|loft| loft.across = across).surface(&sections, &Options::default()).unwrap()
        });
        assert!(auto.shape == smooth.shape && warnings(&smooth).is_empty(), "{:?}", auto.notes);
    }
}
