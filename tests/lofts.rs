//! Lofts against the shapes that their sections were cut from.

mod common;

use common::*;
use loftsman::fit::{Closure, Interprox, Options};
use loftsman::model::{self, Closing, ModelError};
use loftsman::nurbs::Direction;
use loftsman::{Curve, Point, Points, Solid, Surface, inspect, read};
use std::f64::consts::{PI, TAU};

/// A closed section of `count` points, from any start and in either direction.
fn section(count: usize, start: f64, sign: f64, shape: impl Fn(f64) -> [f64; 3]) -> Points {
    Points::new(
        (0..=count).map(|at| shape(start + sign * TAU * (at % count) as f64 / count as f64)),
    )
    .unwrap()
}

fn distance(curve: &Curve, point: Point) -> f64 {
    let mut range = curve.domain();
    let mut nearest = (f64::MAX, 0.0);
    for count in [3000, 30, 30, 30, 30, 30, 30] {
        let ts = spread(range, count);
        nearest = curve
            .points_at(&ts)
            .iter()
            .map(|at| (at - point).norm())
            .zip(ts)
            .fold(nearest, |a, b| if b.0 < a.0 { b } else { a });
        let step = (range[1] - range[0]) / (count - 1) as f64;
        range = [nearest.1 - step, nearest.1 + step];
    }
    nearest.0
}

fn largest_miss(surface: &Surface, sections: &[Points]) -> f64 {
    let rows = surface.parameters()[0].iter().map(|&u| surface.curve_at(Direction::U, u));
    let both_ends =
        |row: &Curve, point: Point| distance(row, point).min(distance(&row.reversed(), point));
    rows.zip(sections)
        .flat_map(|(row, section)| {
            section.points().iter().map(move |&point| both_ends(&row, point))
        })
        .fold(0.0, f64::max)
}

fn samples(surface: &Surface) -> Vec<Point> {
    let [us, vs] = surface.domain().map(|range| spread(range, 60));
    surface.grid(&us, &vs)
}

fn volume(surface: Surface) -> f64 {
    inspect::solid(&Solid::new(surface, Closing::Cap, None).unwrap()).volume.unwrap()
}

#[test]
fn shuffled_circles_give_a_cylinder_by_every_scheme() {
    let mut random = fastrand::Rng::with_seed(1);
    let circle = |z: usize| {
        section(random.usize(24..40), TAU * random.f64(), [1.0, -1.0][random.usize(..2)], |t| {
            [t.cos(), t.sin(), z as f64]
        })
    };
    let sections: Vec<Points> = (0..5).map(circle).collect();
    for method in interpolating_methods() {
        let mut options = Options::new(method);
        options.tolerance = Some(1e-5);
        let fitted = model::loft(&sections, &options).unwrap();
        assert_eq!(fitted.shape.is_closed(), [false, true]);
        assert!(largest_miss(&fitted.shape, &sections) <= 1e-5, "{options:?}");
        assert!(
            samples(&fitted.shape)
                .iter()
                .all(|point| (point.xy().coords.norm() - 1.0).abs() < 4e-3),
            "{options:?}"
        );
        assert!((volume(fitted.shape) / (4.0 * PI) - 1.0).abs() < 5e-3);
    }
    let smoothed = model::loft(&sections, &Options::new(Interprox::within(0.01))).unwrap().shape;
    assert!(largest_miss(&smoothed, &sections) <= 0.01 * 3.0_f64.sqrt());
}

#[test]
fn open_sections_are_turned_to_run_alike() {
    let arch = |at: usize| {
        let mut points: Vec<[f64; 3]> =
            spread([0.0, PI], 12 + 3 * at).iter().map(|t| [t.cos(), at as f64, t.sin()]).collect();
        if at % 2 == 1 {
            points.reverse();
        }
        Points::new(points).unwrap()
    };
    let fitted = model::loft(&(0..4).map(arch).collect::<Vec<_>>(), &Options::default()).unwrap();
    assert!(
        samples(&fitted.shape).iter().all(|point| (point.xz().coords.norm() - 1.0).abs() < 5e-3)
    );
    assert!(fitted.notes.iter().any(|note| note.to_string().contains("reversed 2")));
}

#[test]
fn a_twisted_shape_keeps_its_shape_and_a_changing_one_does_not_twist() {
    let twisted = |at: usize| {
        let (sine, cosine) = (0.3 * at as f64).sin_cos();
        section(50 + 7 * at, at as f64, 1.0, |t| {
            [
                2.0 * t.cos() * cosine - 0.5 * t.sin() * sine,
                2.0 * t.cos() * sine + 0.5 * t.sin() * cosine,
                at as f64,
            ]
        })
    };
    let blade =
        model::loft(&(0..7).map(twisted).collect::<Vec<_>>(), &Options::default()).unwrap().shape;
    assert!((volume(blade) / (6.0 * PI) - 1.0).abs() < 5e-3);
    let ellipse = |count, a: f64, b: f64, z: f64| {
        section(count, z, 1.0, move |t| [a * t.cos(), b * t.sin(), z])
    };
    let duct =
        model::loft(&[ellipse(40, 2.0, 1.0, 0.0), ellipse(47, 1.0, 2.0, 3.0)], &Options::default())
            .unwrap()
            .shape;
    let waist = duct.curve_at(Direction::U, 0.5);
    assert_near(waist.point(0.0), Point::new(1.5, 0.0, 1.5), 0.01);
    assert!(
        waist
            .points_at(&spread([0.0, 1.0], 99))
            .iter()
            .all(|point| (1.4..1.501).contains(&point.xy().coords.norm()))
    );
}

#[test]
fn the_noses_of_open_sections_are_tied_wherever_the_sections_start() {
    let open = |at: usize| {
        let start = [1.2, 1.6, 1.0, 1.5][at];
        let ts = spread([start, start + TAU - 0.1], 120 + at);
        Points::new(ts.iter().map(|t| [t.cos(), 0.1 * t.sin(), at as f64])).unwrap()
    };
    let blade =
        model::loft(&(0..4).map(open).collect::<Vec<_>>(), &Options::default()).unwrap().shape;
    for u in spread([0.0, 1.0], 13) {
        let row = blade.curve_at(Direction::U, u).points_at(&spread([0.0, 1.0], 2000));
        assert!(
            row.iter().any(|point| point.x > 0.999) && row.iter().any(|point| point.x < -0.999)
        );
    }
}

#[test]
fn corners_are_matched_into_creases() {
    let square = |side: usize, start: usize, z: f64| {
        let corners = [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0], [1.0, 1.0]];
        let point = |at: usize| {
            let (edge, share) = (at / side % 4, (at % side) as f64 / side as f64);
            let [x, y] =
                [0, 1].map(|k| corners[edge][k] * (1.0 - share) + corners[edge + 1][k] * share);
            [x * (1.0 + z), y, z]
        };
        Points::new((start..=start + 4 * side).map(point)).unwrap()
    };
    let mut options = Options::default();
    options.corners = Some(45.0);
    let fitted =
        model::loft(&[square(3, 1, 0.0), square(5, 12, 1.0), square(4, 7, 2.0)], &options).unwrap();
    assert_eq!(fitted.corners, 4);
    assert!((volume(fitted.shape) - 16.0).abs() < 1e-9);

    let sections = [square(3, 1, 0.0), section(30, 1.0, -1.0, |t| [t.cos(), t.sin(), 2.0])];
    let transition = model::loft(&sections, &options).unwrap().shape;
    assert!(largest_miss(&transition, &sections) < 4e-6);
    assert!((TAU..8.0).contains(&volume(transition)));
}

#[test]
fn a_trailing_edge_stays_one_sharp_edge() {
    let sections = read::sections(sample("wing.txt"), &Default::default()).unwrap().data;
    let wing = model::loft(&sections, &Options::default()).unwrap().shape;
    assert!(largest_miss(&wing, &sections) < 2e-4);
    for (&u, section) in wing.parameters()[0].iter().zip(&sections) {
        assert_near(wing.point(u, 0.0), section.points()[0], 1e-9);
        assert!(wing.normal(u, 0.0).dot(&wing.normal(u, 1.0)) < -0.9);
    }
}

#[test]
fn tips_and_rings_close_the_surface() {
    let tip = |z: f64| Points::new([[0.0, 0.0, z]; 2]).unwrap();
    let parallel = |at: usize| {
        let (radius, z) = (PI * at as f64 / 12.0).sin_cos();
        section(16 + at, at as f64, 1.0, move |t| [radius * t.cos(), radius * t.sin(), z])
    };
    let sections: Vec<Points> =
        [tip(1.0)].into_iter().chain((1..12).map(parallel)).chain([tip(-1.0)]).collect();
    assert!(
        (volume(model::loft(&sections, &Options::default()).unwrap().shape) / (4.0 * PI / 3.0)
            - 1.0)
            .abs()
            < 2e-3
    );

    let mut options = Options::default();
    options.closure_u = Closure::Closed;
    let hoop = |at: usize| {
        section(20 + at, at as f64, [1.0, -1.0][at % 2], move |t| torus(at as f64 / 12.0, t / TAU))
    };
    let ring = model::loft(&(0..12).map(hoop).collect::<Vec<_>>(), &options).unwrap().shape;
    assert!((volume(ring) / (6.0 * PI * PI) - 1.0).abs() < 2e-3);

    let middle = [parallel(3), tip(0.0), parallel(8)];
    assert!(matches!(model::loft(&middle, &options), Err(ModelError::PointSection { index: 1 })));
    for few in [vec![], vec![tip(0.0)], vec![parallel(3)], vec![tip(0.0), tip(1.0)]] {
        assert!(matches!(model::loft(&few, &options), Err(ModelError::TooFewSections { .. })));
    }
}

#[test]
fn the_rows_of_the_net_do_not_grow_with_the_number_of_sections() {
    let columns = |count: usize| {
        let wavy = |at: usize| {
            let z = at as f64 / count as f64;
            section(40 + at % 23, at as f64, 1.0, move |t| {
                [t.cos() * (2.0 + z), t.sin() + 0.1 * (3.0 * t + z).sin(), 5.0 * z]
            })
        };
        model::loft(&(0..count).map(wavy).collect::<Vec<_>>(), &Options::default())
            .unwrap()
            .shape
            .size()[1]
    };
    assert!(2 * columns(100) < 3 * columns(10));
}
