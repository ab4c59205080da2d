//! The SVG and the HTML page, read back as text. `interop/test_viewer.py` runs the page.

mod common;

use base64::Engine;
use common::{grid, spread, table};
use loftsman::fit::{self, Options, Params, Quartic};
use loftsman::model::Closing;
use loftsman::write::{self, Format};
use loftsman::{Curve, Model, Point, Solid, Units, Vector};
use std::f64::consts::TAU;

fn text(model: &Model, format: Format, options: &write::Options) -> String {
    let mut bytes = Vec::new();
    write::to_writer(model, format, options, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// What stands between `before` and the next `after`, each time.
fn between<'a>(text: &'a str, before: &str, after: &str) -> Vec<&'a str> {
    text.split(before).skip(1).map(|rest| rest.split(after).next().unwrap()).collect()
}

fn numbers(text: &str) -> Vec<f64> {
    let words = text.split(|letter: char| !(letter.is_ascii_digit() || ".-".contains(letter)));
    words.filter(|word| !word.is_empty()).map(|word| word.parse().unwrap()).collect()
}

fn path_data(svg: &str) -> &str {
    between(between(svg, "class=\"curve\"", "/>")[0], " d=\"", "\"")[0]
}

/// The pairs of numbers in the curve's path, moved to start at the curve's start and with y up.
fn drawn(svg: &str, curve: &Curve) -> Vec<Point> {
    let all = numbers(path_data(svg));
    let offset = |pair: &[f64]| Vector::new(pair[0] - all[0], all[1] - pair[1], 0.0);
    all.chunks(2).map(|pair| curve.control_points()[0] + offset(pair)).collect()
}

fn hook(size: f64) -> Vec<Point> {
    let points = [[0.0, 0.0], [4.0, 1.0], [5.0, 3.0], [3.0, 4.0], [2.5, 3.0]];
    points.map(|[x, y]| Point::new(x + 100.0, y, 0.0) * size).to_vec()
}

fn marking(points: &[Point]) -> write::Options {
    let mut options = write::Options::default();
    options.marks.points = points.to_vec();
    options
}

#[test]
fn a_cubic_is_drawn_exactly_at_true_scale_in_any_unit() {
    for (units, suffix, per_unit, size) in
        [(Units::Mm, "mm", 1.0, 1e-3), (Units::In, "in", 1.0, 1.0), (Units::Ft, "mm", 304.8, 50.0)]
    {
        let curve = common::curve(&hook(size), &Options::default());
        let mut model = Model::from(curve.clone());
        model.units = units;
        let svg = text(&model, Format::Svg, &marking(&hook(size)));
        let view = numbers(between(&svg, "viewBox=\"", "\"")[0]);
        for (name, side) in [(" width=\"", view[2]), (" height=\"", view[3])] {
            let real: f64 =
                between(&svg, name, "\"")[0].strip_suffix(suffix).unwrap().parse().unwrap();
            assert!((real / side / per_unit - 1.0).abs() < 1e-7, "{real} for {side}");
        }
        let exact = curve.beziers().flat_map(|bezier| bezier.control_points()[1..].to_vec());
        let found = drawn(&svg, &curve);
        assert_eq!(found.len(), 13);
        found[1..].iter().zip(exact).for_each(|(&at, to)| common::assert_near(at, to, 5e-5 * size));

        // Each mark is on the end of a piece.
        let pixel = numbers(between(&svg, "scale(", ")")[0])[0];
        let (path, marks) = (numbers(path_data(&svg)), between(&svg, "<circle", "/>"));
        assert_eq!(marks.len(), 5);
        for (mark, end) in marks.into_iter().map(numbers).zip(path.chunks(6)) {
            assert!((0..2).all(|k| (mark[k] - end[k] / pixel).abs() < 0.02), "{mark:?}");
        }
    }
}

#[test]
fn a_quartic_is_drawn_within_the_tolerance() {
    let curve = common::curve(&hook(1.0), &Options::new(Quartic::default()));
    for tolerance in [1e-2, 1e-4, 1e-6] {
        let mut options = write::Options::default();
        options.mesh.tolerance = Some(tolerance);
        let line = drawn(&text(&curve.clone().into(), Format::Svg, &options), &curve);
        for point in curve.points_at(&spread(curve.domain(), 300)) {
            let gap = |ends: &[Point]| {
                let (chord, offset) = (ends[1] - ends[0], point - ends[0]);
                (offset - chord * (offset.dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0))
                    .norm()
            };
            assert!(line.windows(2).any(|ends| gap(ends) <= tolerance), "{point} at {tolerance}");
        }
    }
}

#[test]
fn layers_come_on_request_and_regions_have_their_size() {
    let model = Model::from(common::curve(&hook(1.0), &Options::default()));
    let mut options = marking(&hook(1.0));
    let layers =
        |svg: &str| ["comb", "net", "regions"].map(|name| svg.contains(&format!("\"{name}\"")));
    assert_eq!(layers(&text(&model, Format::Svg, &options)), [false; 3]);
    (options.comb, options.control_net) = (true, true);
    options.marks.regions = vec![Vector::new(0.25, 0.5, 0.0); 5];
    let svg = text(&model, Format::Svg, &options);
    assert_eq!(layers(&svg), [true; 3]);
    let pixel = numbers(between(&svg, "scale(", ")")[0])[0];
    let corners = numbers(between(between(&svg, "\"regions\"", "</g>")[0], "<path d=", "/>")[0]);
    for (k, side) in [0.5, 1.0].into_iter().enumerate() {
        assert!(((corners[4 + k] - corners[k]).abs() * pixel - side).abs() < 1e-3, "{corners:?}");
    }
}

#[test]
fn the_comb_of_a_circle_stands_evenly_outside_it() {
    let ring = spread([0.0, TAU], 200).into_iter().map(|t| Point::new(t.cos(), t.sin(), 0.0));
    let mut options = write::Options::default();
    options.comb = true;
    let model = Model::from(common::curve(&ring.collect::<Vec<_>>(), &Options::default()));
    let svg = text(&model, Format::Svg, &options);
    let teeth = numbers(between(between(&svg, "\"comb\"", "</g>")[0], " d=\"", "\"")[0]);
    // The circle is 720 pixels wide and starts at its right.
    let centre = [teeth[0] - 360.0, teeth[1]];
    assert!(teeth.len() > 400);
    for tip in teeth.chunks(4).map(|tooth| (tooth[2] - centre[0]).hypot(tooth[3] - centre[1])) {
        assert!((tip - 424.0).abs() < 0.2, "{tip}");
    }
}

#[test]
fn a_graph_s_points_stand_where_its_round_ticks_say() {
    let (points, mut fitting) = (table("titanium"), Options::default());
    fitting.params = Some(Params::X);
    let mut options = marking(points.points());
    options.marks.graph = true;
    let svg = text(&fit::curve(&points, &fitting).unwrap().into(), Format::Svg, &options);
    let marks: Vec<_> = between(&svg, "<circle", "/>").into_iter().map(numbers).collect();
    for (axis, anchor, step) in [(0, "middle", 50.0), (1, "end", 0.5)] {
        let ticks =
            between(&svg, "<text", "</text>").into_iter().filter(|tick| tick.contains(anchor));
        let ticks: Vec<[f64; 2]> = ticks
            .map(|tick| {
                [[" x=", " y="][axis], ">"].map(|key| numbers(between(tick, key, " ")[0])[0])
            })
            .collect();
        assert!(ticks.len() >= 3 && ticks.iter().all(|tick| tick[1] % step == 0.0), "{ticks:?}");
        let [first, last] = [ticks[0], ticks[ticks.len() - 1]];
        for (mark, point) in marks.iter().zip(points.points()) {
            let share = (point[axis] - first[1]) / (last[1] - first[1]);
            assert!((first[0] + share * (last[0] - first[0]) - mark[axis]).abs() < 0.05);
        }
    }
}

#[test]
fn the_view_is_stated_and_a_tilted_plane_keeps_its_lengths() {
    let svg_of = |place: &dyn Fn(&Point) -> Point| {
        let points: Vec<Point> = hook(1.0).iter().map(place).collect();
        text(&common::curve(&points, &Options::default()).into(), Format::Svg, &Default::default())
    };
    assert!(svg_of(&|at| at.xzy()).contains("x to the right, z up"));
    assert!(svg_of(&|at| Point::new(at.x, at.y, at.y * at.y)).contains("Isometric"));
    let tilted = svg_of(&|at| Point::new(0.6 * at.x, at.y, 0.8 * at.x));
    let path = numbers(path_data(&tilted));
    assert!(tilted.contains("tilted plane"));
    assert!(((path[12] - path[0]).hypot(path[13] - path[1]) - 34.0_f64.sqrt()).abs() < 1e-4);
}

#[test]
fn many_points_are_thinned_and_the_files_say_so() {
    let wave = spread([0.0, 30.0], 60_000).into_iter().map(|x| Point::new(x, x.sin(), 0.0));
    let points: Vec<Point> = wave.collect();
    let (model, mut options) =
        (common::curve(&points, &Options::default()).into(), marking(&points));
    (options.comb, options.control_net) = (true, true);
    for (format, stride, most) in [(Format::Svg, 15, 1_000_000), (Format::Html, 2, 3_000_000)] {
        let file = text(&model, format, &options);
        assert!(file.contains(&format!("Of 60000 points, 1 in {stride} is shown.")));
        assert!(file.len() < most, "{} bytes", file.len());
    }
}

#[test]
fn names_stay_text_and_nothing_is_fetched() {
    let mut model = Model::from(common::curve(&hook(1.0), &Options::default()));
    model.name = "</title></script><img src=x>&\"".into();
    for format in [Format::Svg, Format::Html] {
        let file = text(&model, format, &Default::default());
        assert_eq!(
            file.matches("&#60;/title&#62;&#60;/script&#62;&#60;img src=x&#62;&#38;").count(),
            2
        );
        let rest = file.replace("xmlns=\"http://www.w3.org/2000/svg\"", "");
        for word in ["<img", "://", "href", "url(", "@import"] {
            assert!(!rest.contains(word), "{word} in {format:?}");
        }
    }
}

#[test]
fn a_far_sphere_keeps_its_shape_its_normals_and_its_curvature() {
    let far = grid(25, 49, |u, v| common::sphere(u, v).map(|at| 1e7 + 2.0 * at));
    let ball = Solid::new(common::surface(&far, &Options::default()), Closing::Cap, None).unwrap();
    let html = text(&ball.into(), Format::Html, &Default::default());
    let page: serde_json::Value =
        serde_json::from_str(between(&html, "id=\"data\">", "</script>")[0]).unwrap();
    let (scene, base64) = (&page["scenes"][0], base64::engine::general_purpose::STANDARD);
    let bytes = base64.decode(scene["nodes"].as_str().unwrap()).unwrap();
    let values = bytes.as_chunks().0.iter().map(|&bytes| f64::from(f32::from_le_bytes(bytes)));
    let (values, scale): (Vec<f64>, _) = (values.collect(), scene["scale"].as_f64().unwrap());
    assert!(values.len() > 8000);
    for node in values.chunks(8) {
        let [at, normal] = [0, 3].map(|k| Vector::from_column_slice(&node[k..k + 3]));
        assert!((at / scale - 2.0 * normal).norm() < 0.1, "{node:?}");
        assert!((at.norm() / scale - 2.0).abs() < 3e-3, "{node:?}");
        // The natural ends leave the poles flatter.
        let is_near = |curvature: &f64| (curvature * scale - 0.5).abs() < 0.02;
        assert!(normal.z.abs() > 0.8 || node[6..].iter().all(is_near), "{node:?}");
    }
}
