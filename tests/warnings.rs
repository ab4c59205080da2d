//! Each warning about a shape names an option, and that option helps. Smooth data gets none.

#![cfg(feature = "cli")]

mod common;

use common::command::Scratch;
use common::spread;
use std::f64::consts::{PI, TAU};

fn lines<const N: usize>(points: impl IntoIterator<Item = [f64; N]>) -> String {
    points.into_iter().map(|point| point.map(|at| at.to_string()).join(" ") + "\n").collect()
}

/// Runs a command that must warn first with `words`, and then again with the options that the warning
/// names before `until`. That run must be silent; returns its report.
#[track_caller]
fn follow_advice(scratch: &Scratch, command: &str, words: &str, until: &str) -> serde_json::Value {
    let [_, warning] = scratch.run(command, 0);
    let warning = warning.lines().next().unwrap_or_default();
    assert!(warning.contains(words), "{warning}");
    let advice = &warning[warning.find("--").unwrap()..warning.rfind(until).unwrap()];
    let [_, warning] =
        scratch.run(&format!("{command} {} --report r.json", advice.replace(" with ", " ")), 0);
    assert_eq!(warning, "", "after {advice}");
    scratch.json("r.json")["shapes"][0].clone()
}

fn circle_with_twin(offset: [f64; 2]) -> Vec<[f64; 2]> {
    let mut points: Vec<[f64; 2]> = (0..=24)
        .map(|at| (TAU * f64::from(at % 24) / 24.0).sin_cos())
        .map(|(y, x)| [10.0 * x, 10.0 * y])
        .collect();
    points.insert(7, [offset[0], 10.0 + offset[1]]);
    points
}

#[test]
fn nearly_coincident_points_are_merged_on_advice() {
    let scratch = Scratch::new();
    for offset in [[0.0, 1e-3], [-1e-3, 0.0], [2e-2, 1e-2]] {
        scratch.write("c.txt", &lines(circle_with_twin(offset)));
        let curve = follow_advice(&scratch, "curve c.txt", "points 7 and 8", " makes");
        assert!(curve["min_radius"].as_f64().unwrap() > 9.9);

        let ring = |z: f64| lines(circle_with_twin(offset).into_iter().map(|[x, y]| [x, y, z]));
        scratch.write("g.txt", &[0.0, 5.0, 9.0].map(ring).join("\n"));
        let surface = follow_advice(&scratch, "surface g.txt", "columns 7 and 8", " makes");
        assert!(surface["min_radius"].as_f64().unwrap() > 9.9);
    }
    follow_advice(&scratch, "loft g.txt", "section 1: points 7 and 8", " makes");
}

#[test]
fn merge_none_keeps_a_repeated_control_point() {
    let scratch = Scratch::new();
    scratch.write("c.txt", "0 0\n1 2\n1 2\n3 0\n4 1\n");
    for (option, count) in [("", 4), ("--merge none", 5)] {
        scratch.run(&format!("curve c.txt --method trig {option} -o c.json"), 0);
        assert_eq!(
            scratch.json("c.json")["curves"][0]["parameters"].as_array().unwrap().len(),
            count
        );
    }
    assert!(scratch.run("curve c.txt --merge none", 1)[1].contains("point 2"));
    scratch.run("curve c.txt --merge -1", 2);
}

#[test]
fn a_rounded_corner_is_kept_on_advice() {
    let scratch = Scratch::new();
    let angle = [[0., 4.], [0., 3.], [0., 2.], [0., 1.], [0., 0.], [1., 0.], [2., 0.], [3., 0.]];
    scratch.write("c.txt", &lines(angle));
    let curve = follow_advice(&scratch, "curve c.txt", "point 5 looks like a corner", " keeps");
    assert!((curve["length"].as_f64().unwrap() - 7.0).abs() < 1e-9);
    scratch
        .write("g.txt", &[0.0, 1.0, 2.0].map(|z| lines(angle.map(|[x, y]| [x, y, z]))).join("\n"));
    let surface =
        follow_advice(&scratch, "surface g.txt", "column 5 looks like a corner", " keeps");
    assert!((surface["area"].as_f64().unwrap() - 14.0).abs() < 1e-9);
}

#[test]
fn overshoot_is_removed_on_advice() {
    let scratch = Scratch::new();
    let row = |y: i32| {
        (0..12).map(move |x| if (4..8).contains(&x) && (3..7).contains(&y) { "10," } else { "0," })
    };
    scratch.write(
        "step.csv",
        &(0..10).map(|y| row(y).collect::<String>() + "0\n").collect::<String>(),
    );
    let surface = follow_advice(&scratch, "surface step.csv", "overshoots", " keeps");
    assert!(surface["overshoot"].as_f64().unwrap() < 0.05);
    for table in ["rpn14", "akima"] {
        let curve = follow_advice(
            &scratch,
            &format!("curve samples/{table}.txt --params x"),
            "overshoots",
            " keeps",
        );
        assert!(curve["overshoot"].as_f64().unwrap() < 0.025);
    }
}

#[test]
fn a_refused_tube_names_the_parameters_that_make_room() {
    let scratch = Scratch::new();
    let arc =
        spread([0.0, PI / 2.0], 9).into_iter().map(|t| [20.0 * t.sin(), 20.0 - 20.0 * t.cos()]);
    scratch.write("c.txt", &lines([[-200.0, 0.0]].into_iter().chain(arc).chain([[20.0, 220.0]])));
    assert!(scratch.run("curve c.txt --tube 12 --cap", 1)[1].contains("--params chord"));
    scratch.run("curve c.txt --tube 12 --cap --params chord", 0);
    assert!(!scratch.run("curve c.txt --tube 19 --cap", 1)[1].contains("--params chord"));
}

#[test]
fn smooth_data_gets_no_warning() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(11));
    let mut uneven = |count: u32| -> Vec<f64> {
        (0..count).map(|at| (f64::from(at) + 0.6 * random.f64()) / f64::from(count)).collect()
    };
    let round = |at: f64| (at * 1e4).round() / 1e4;
    for count in [14, 19, 30, 45, 80, 300] {
        let blob = |t: f64| {
            let radius = 1.0 + 0.2 * (2.0 * TAU * t + 1.0).cos();
            [radius * (TAU * t).cos(), 0.6 * radius * (TAU * t).sin()].map(round)
        };
        scratch.write("blob.txt", &lines(uneven(count).into_iter().map(blob)));
        scratch.write(
            "wave.txt",
            &lines(uneven(count).into_iter().map(|t| [1e3 * t, round((12.0 * t).sin())])),
        );
        let (xs, ys) = (uneven(count.min(40)), uneven(count.min(40)));
        let row =
            |&y: &f64| lines(xs.iter().map(|&x| [x, y, round((9.0 * x).sin() * (7.0 * y).cos())]));
        scratch.write("hills.txt", &ys.iter().map(row).collect::<Vec<_>>().join("\n"));
        for command in [
            "curve blob.txt --closed",
            "curve wave.txt --params x",
            "surface hills.txt",
            "loft hills.txt",
        ] {
            assert_eq!(scratch.run(command, 0)[1], "", "{command}, {count} points");
        }
    }
}

#[test]
fn halves_keep_their_plane_when_they_are_recentred() {
    let scratch = Scratch::new();
    let half = |x: f64| lines([[x, 0., 0.], [x, 1., 0.], [x, 2., 0.], [x, 2., 1.], [x, 2., 2.]]);
    scratch.write("h.txt", &[0.0, 3.0].map(half).join("\n"));
    let solid = "loft h.txt --cap --recenter";
    assert!(scratch.run("loft h.txt --cap", 0)[1].contains("--mirror y"));
    scratch.run(&format!("{solid} --mirror y --report r.json"), 0);
    assert!((scratch.json("r.json")["shapes"][1]["volume"].as_f64().unwrap() - 24.0).abs() < 1e-9);
    scratch.run("curve h.txt --mirror y", 2);
    scratch.run(&format!("{solid} --crease-at 0"), 2);
}
