//! Hostile values through every public function that takes numbers or shapes. Each call must end,
//! must not panic, and must give an error or a valid result. Whatever it gives goes on into further
//! calls. Hostile files are in tests/read_fuzz.
//!
//! `LOFTSMAN_SEEDS=0..50000 cargo test --test hostile` runs more seeds, or one again.

mod values;

use loftsman::fit::{self, Method, QuarticSpline, TrigSpline, TrigSurface};
use loftsman::model::{self, Across, Closing, LoftOptions, Matching, Mirror};
use loftsman::pipeline::{Command, Input, Kind, Recipe, Setting};
use loftsman::write::{self, Format};
use loftsman::{
    Cancel, Curve, Model, Point, Points, Solid, Surface, data, inspect, mesh, read, truck,
};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::time::Duration;
use values::Values;

/// No measure of speed: a seed takes milliseconds, and this only names one that would never end.
const PATIENCE: Duration = Duration::from_secs(120);

/// Runs a case on each seed. Enough of them must get past the first refusal to be of use.
fn for_seeds(count: u64, case: fn(&mut Values) -> Option<()>) {
    let asked = std::env::var("LOFTSMAN_SEEDS").ok();
    let range = |text: &str| {
        text.split_once("..").map(|(from, to)| from.parse().unwrap()..to.parse().unwrap())
    };
    let (mut faults, mut deep) = (Vec::new(), 0);
    for seed in asked.as_deref().and_then(range).unwrap_or(0..count) {
        let (cancel, (sender, receiver)) = (Cancel::new(), mpsc::channel());
        let signal = cancel.clone();
        let run = move || signal.run(|| case(&mut Values(fastrand::Rng::with_seed(seed))));
        let thread = std::thread::Builder::new().name(format!("seed {seed}"));
        thread.spawn(move || sender.send(catch_unwind(AssertUnwindSafe(run)).ok())).unwrap();
        match receiver.recv_timeout(PATIENCE) {
            Ok(Some(result)) => deep += u64::from(result.unwrap().is_some()),
            Ok(None) => faults.push(format!("{seed} panics")),
            Err(_) => faults.push(format!("{seed} does not end")),
        }
        cancel.cancel();
    }
    assert!(faults.is_empty(), "{faults:?}");
    assert!(asked.is_some() || deep > count / 8, "only {deep} of {count} seeds got far");
}

/// The result of a call, whose error must be fit to show.
#[track_caller]
fn taken<T>(result: Result<T, impl Into<loftsman::Error>>) -> Option<T> {
    let message = match result {
        Ok(value) => return Some(value),
        Err(error) => error.into().to_string(),
    };
    let names_flag =
        Setting::all().iter().any(|setting| message.contains(&format!("--{}", setting.key())));
    assert!(!message.is_empty() && !names_flag, "{message}");
    None
}

#[track_caller]
fn assert_finite(points: &[Point]) {
    assert!(points.iter().all(|point| point.iter().all(|at| at.is_finite())), "{points:?}");
}

/// A shape is valid if the checks of a stored model take it.
#[track_caller]
fn assert_valid(shape: impl Into<Model>) {
    let opened = Model::from_json(&shape.into().to_json());
    assert!(opened.is_ok(), "{}", opened.unwrap_err());
}

/// A distance that round-off alone explains, for a shape in `bounds`.
fn noise(bounds: data::Bounds) -> f64 {
    1e-9 * bounds.min.coords.amax().max(bounds.max.coords.amax()) + 1e-150
}

fn meshing(values: &mut Values) -> mesh::Options {
    let mut options = mesh::Options::default();
    options.tolerance = values.maybe(Values::hostile);
    options.max_triangles = values.count(30_000).min(30_000);
    options
}

/// A tolerance that is hostile, or coarse enough to be met at once.
fn tolerance(values: &mut Values, bounds: data::Bounds) -> f64 {
    let size = bounds.diagonal();
    // Between round-off and this, the work is finite but long.
    Some(values.number(0.01 * size))
        .filter(|&asked| !(1e-17 * size..1e-4 * size).contains(&asked))
        .unwrap_or(1e-30 * size)
}

fn use_curve(values: &mut Values, curve: Curve, depth: usize) {
    assert_valid(curve.clone());
    let (t, bounds) = (values.parameter(curve.knots()), curve.bounds());
    let on_it = [curve.point(t), curve.points_at(&[t, t])[1], curve.reversed().point(t)];
    if !t.is_nan() {
        assert_finite(&on_it);
    }
    curve.derivative(t, values.count(2));
    assert!(curve.tangent(t).is_none_or(|tangent| (tangent.norm() - 1.0).abs() < 1e-9));
    assert!(curve.curvature(t).is_none_or(f64::is_finite));
    assert!(curve.curvature_vector(t).is_none_or(|bend| bend.norm().is_finite()));

    let mut next = Vec::new();
    match values.0.usize(..12) {
        0 => next.extend(taken(curve.split(t)).into_iter().flatten()),
        1 => next.extend(taken(curve.with_knots_inserted(&[t, values.parameter(curve.knots())]))),
        2 => next.extend(curve.beziers().take(1).chain([curve.reversed()])),
        3 => next.extend(taken(curve.transformed(values.transform()))),
        4 => {
            let tolerance = tolerance(values, bounds);
            let cubics = taken(curve.to_cubics(tolerance));
            next.extend(
                cubics
                    .inspect(|cubics| assert!(cubics.bound <= tolerance))
                    .map(|cubics| cubics.shape),
            );
        }
        5 => {
            next.extend(taken(truck::from_curve(&truck::curve(&curve))));
            taken(truck::wire(&curve));
        }
        6 => {
            // The length lies between those of any inscribed polyline and of the control polygon.
            let sum = |points: &[Point]| {
                points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum::<f64>()
            };
            let inscribed = taken(mesh::polyline(&curve, &meshing(values))).unwrap_or_default();
            let limits = 0.999 * sum(&inscribed) - noise(bounds)
                ..=1.001 * sum(curve.control_points()) + noise(bounds);
            for length in [curve.length(), inspect::curve(&curve, None).length] {
                assert!(limits.contains(&length), "{length} is not in {limits:?}");
            }
            assert!(
                taken(curve.length_between(t, values.parameter(curve.knots())))
                    .is_none_or(f64::is_finite)
            );
            let found = taken(curve.parameters_at_lengths(&[values.number(curve.length() / 3.0)]));
            assert_finite(&curve.points_at(&found.unwrap_or_default()));
            assert_finite(&taken(curve.even_points(values.count(5))).unwrap_or_default());
        }
        7 => {
            let target = Point::from(values.vector());
            if let Some(found) = taken(curve.closest_point(target)) {
                assert_finite(&[found.point]);
                let nearest_end = curve.domain().map(|end| (curve.point(end) - target).norm());
                assert!(
                    found.distance
                        <= nearest_end[0].min(nearest_end[1]) * (1.0 + 1e-9) + noise(bounds)
                );
            }
        }
        8 => use_model(values, curve.into()),
        choice => {
            let (size, tolerance) = (bounds.diagonal(), tolerance(values, bounds));
            let surface = match choice {
                9 => model::extrude(&curve, values.vector() * size),
                10 => model::revolve(&curve, values.line(), values.number(360.0)),
                // A tube on a high degree takes seconds.
                _ if curve.degree() > 5 => return,
                _ => model::tube(&curve, values.number(0.02 * size), tolerance)
                    .map(|tube| tube.shape),
            };
            taken(surface).into_iter().for_each(|surface| use_surface(values, surface, depth + 1));
        }
    }
    for curve in next {
        if depth < 2 { use_curve(values, curve, depth + 1) } else { assert_valid(curve) }
    }
}

fn use_surface(values: &mut Values, surface: Surface, depth: usize) {
    assert_valid(surface.clone());
    let ([u, v], bounds) = (surface.knots().map(|knots| values.parameter(knots)), surface.bounds());
    let on_it = [
        surface.point(u, v),
        surface.points_at(&[[u, v]])[0],
        surface.try_grid(&[u], &[v]).unwrap()[0],
    ];
    let normal = surface.normal(u, v);
    if !u.is_nan() && !v.is_nan() {
        assert_finite(&on_it);
        assert_finite(&[normal.into()]);
    }
    surface.derivative(u, v, [values.count(1), values.count(2)]);
    assert!(surface.principal_curvatures(u, v).is_none_or(|[least, greatest]| least <= greatest));

    let (direction, mut next) = (values.direction(), Vec::new());
    let t = [u, v][direction as usize];
    match values.0.usize(..12) {
        0 => next.extend(taken(surface.split(direction, t)).into_iter().flatten()),
        1 => next.extend(taken(surface.with_knots_inserted(direction, &[t]))),
        2 => next.extend(
            surface.beziers().take(1).chain(taken(surface.transformed(values.transform()))),
        ),
        3 => next
            .extend(taken(surface.to_cubics(tolerance(values, bounds))).map(|cubics| cubics.shape)),
        4 if depth < 2 => {
            taken(surface.try_curve_at(direction, t));
            use_curve(values, surface.curve_at(direction, t), depth + 1);
        }
        5 => {
            next.extend(taken(truck::from_surface(&truck::surface(&surface))));
            taken(truck::mesh(&truck::surface(&surface), &meshing(values)));
            let back =
                taken(truck::shell(&surface)).and_then(|shell| taken(truck::from_shell(&shell)));
            back.into_iter().for_each(assert_valid);
        }
        6 => {
            assert!(inspect::surface(&surface, None).area.is_finite());
            taken(mesh::surface(&surface, &meshing(values)))
                .inspect(|mesh| assert_finite(mesh.positions()));
        }
        7 => {
            taken(surface.closest_point(values.vector()))
                .inspect(|found| assert_finite(&[found.point]));
            let height = surface.height_at(values.number(on_it[0].x), values.number(on_it[0].y));
            assert!(height.is_none_or(f64::is_finite));
        }
        8 => use_model(values, surface.into()),
        // Lids on a very high degree take seconds.
        _ if surface.degree().iter().any(|&degree| degree > 14) => {}
        _ => {
            let size = bounds.diagonal();
            let closings = [
                Closing::Cap,
                Closing::Base(values.number(bounds.min.z - size)),
                Closing::Thicken(values.number(0.01 * size)),
            ];
            // A wall on a high degree takes seconds.
            let choices = if surface.degree().iter().any(|&degree| degree > 5) { 2 } else { 3 };
            let solid = Solid::new(
                surface,
                values.pick(&closings[..choices]),
                Some(tolerance(values, bounds)),
            );
            taken(solid).into_iter().for_each(|solid| use_solid(values, solid));
        }
    }
    for surface in next {
        if depth < 2 { use_surface(values, surface, depth + 1) } else { assert_valid(surface) }
    }
}

fn use_solid(values: &mut Values, solid: Solid) {
    assert!(inspect::solid(&solid).volume.is_none_or(|volume| volume.is_finite() && volume >= 0.0));
    match values.0.usize(..4) {
        3 => drop(taken(solid.transformed(values.transform())).map(|moved| inspect::solid(&moved))),
        0 => drop(
            taken(mesh::solid(&solid, &meshing(values)))
                .inspect(|mesh| assert_finite(mesh.positions())),
        ),
        1 => drop(taken(truck::solid(&solid)).map(|solid| taken(truck::from_solid(&solid)))),
        _ => use_model(values, solid.into()),
    }
}

fn use_model(values: &mut Values, model: Model) {
    use Format::*;
    assert_valid(model.clone());
    taken(model.transformed(values.transform()))
        .inspect(|moved| assert_finite(&[moved.bounds().max]));
    taken(model.mesh(&meshing(values))).inspect(|mesh| assert_finite(mesh.positions()));
    if let Some(mut closed) = values.maybe(|_| model.clone()) {
        taken(closed.close(None, values.maybe(Values::hostile)));
    }
    let mut options = write::Options::default();
    (options.mesh, options.ascii, options.comb, options.control_net) =
        (meshing(values), true, true, true);
    options.marks.points = Vec::from_iter((0..values.0.usize(..3)).map(|_| values.vector().into()));
    options.marks.regions = Vec::from_iter((0..values.0.usize(..3)).map(|_| values.vector()));
    (options.marks.round, options.marks.graph) = (values.one_in(2), values.one_in(2));
    let (format, mut bytes) =
        (values.pick(&[Iges, Step, Stl, Obj, ThreeMf, Svg, Html]), Vec::new());
    if taken(write::to_writer(&model, format, &options, &mut bytes)).is_some()
        && ![ThreeMf, Html].contains(&format)
    {
        let text = String::from_utf8(bytes).unwrap();
        let is_word = |word: &str| ["NaN", "inf"].contains(&word);
        assert!(!text.split(|letter: char| !letter.is_alphabetic()).any(is_word), "{format:?}");
    }
}

/// Whether the scheme promises to meet each of the points.
fn interpolates(options: &fit::Options, approximate: Option<&[f64]>) -> bool {
    !matches!(options.method, Method::Trig(_) | Method::Interprox(_)) && approximate.is_none()
}

/// The miss that the options allow on data in `bounds`.
fn allowed(options: &fit::Options, bounds: data::Bounds) -> f64 {
    options.tolerance.unwrap_or(0.0).max(1e-6 * bounds.diagonal()) + noise(bounds)
}

#[test]
fn fitted_curves() {
    for_seeds(1500, |values| {
        let (points, options) = (values.points()?, values.options());
        let (t, order) = (values.number(0.4), values.count(1));
        taken(QuarticSpline::fit(&points, &options))
            .inspect(|spline| assert_finite(spline.segments().as_flattened()));
        taken(TrigSpline::fit(&points, &options))
            .map(|spline| (spline.point(t), spline.derivative(t, order)));
        let fitted = taken(fit::curve(&points, &options))?;
        if interpolates(&options, points.column(data::Column::Approximate)) {
            let miss = fitted.largest_miss(&points);
            assert!(
                miss <= allowed(&options, points.bounds()),
                "a miss of {miss} by {options:?} of {points:?}"
            );
        }
        let other = values.points().unwrap_or(points);
        fitted.largest_miss(&other);
        inspect::curve(&fitted.shape, Some(&other));
        use_curve(values, fitted.shape, 0);
        Some(())
    });
}

#[test]
fn fitted_surfaces() {
    for_seeds(500, |values| {
        let (grid, options) = (values.grid()?, values.options());
        let (t, orders) = (values.number(0.4), [values.count(1), values.count(1)]);
        taken(TrigSurface::fit(&grid, &options))
            .map(|spline| (spline.point(t, t), spline.derivative(t, t, orders)));
        let fitted = taken(fit::surface(&grid, &options))?;
        if interpolates(&options, grid.column(data::Column::Approximate)) {
            let miss = fitted.largest_miss(&grid);
            assert!(
                miss <= allowed(&options, grid.bounds()),
                "a miss of {miss} by {options:?} of {grid:?}"
            );
        }
        let other = values.grid().unwrap_or(grid);
        fitted.largest_miss(&other);
        inspect::surface(&fitted.shape, Some(&other));
        use_surface(values, fitted.shape, 0);
        Some(())
    });
}

#[test]
fn given_curves() {
    for_seeds(1500, |values| values.curve().map(|curve| use_curve(values, curve, 0)));
}

#[test]
fn given_surfaces() {
    for_seeds(500, |values| values.surface().map(|surface| use_surface(values, surface, 0)));
}

fn sections(values: &mut Values) -> Option<Vec<Points>> {
    let (rows, columns) = (values.0.usize(1..5), values.0.usize(2..8));
    let points = values.rows(rows, columns);
    let mut sections: Vec<_> =
        points.chunks(columns).map(|row| Points::of(row).ok()).collect::<Option<_>>()?;
    sections.extend(values.maybe(Values::points).flatten());
    Some(sections)
}

#[test]
fn lofts() {
    for_seeds(300, |values| {
        let (sections, mut options) = (sections(values)?, values.options());
        options.tolerance = Some(tolerance(values, sections[0].bounds()));
        let mut loft = LoftOptions::default();
        loft.across = values.pick(&[Across::Auto, Across::Auto, Across::Smooth, Across::Ruled]);
        loft.creases.extend(values.maybe(|own| own.count(1)));
        loft.matching = values.maybe(|_| Matching::Given).unwrap_or_default();
        loft.mirror = values.maybe(|_| Mirror::Y).unwrap_or_default();
        let fitted = match values.0.usize(..4) {
            0 => model::loft(&sections, &options),
            1 => loft.surface(&sections, &options),
            2 => {
                return taken(loft.solid(&sections, &options))
                    .map(|solid| use_solid(values, solid.shape));
            }
            _ => {
                let fitted =
                    sections.iter().map(|section| fit::curve(section, &Default::default()));
                let mut curves = Vec::from_iter(fitted.flatten().map(|fitted| fitted.shape));
                curves.extend(
                    values.maybe(Values::curve).flatten().filter(|curve| curve.degree() <= 5),
                );
                loft.through_curves(&curves, &options)
            }
        };
        use_surface(values, taken(fitted)?.shape, 1);
        Some(())
    });
}

#[test]
fn recipes_and_readers() {
    for_seeds(600, |values| {
        let command = values.pick(&[
            Command::Curve,
            Command::Surface,
            Command::Loft,
            Command::Convert,
            Command::Compare,
        ]);
        let heights = Input::Heights { columns: values.count(3), values: values.rising(12).into() };
        let input: Vec<Input> = match command {
            _ if values.one_in(6) => vec![heights],
            Command::Surface => vec![values.grid()?.into()],
            Command::Loft => sections(values)?.into_iter().map(Input::from).collect(),
            Command::Convert => vec![Model::from(values.curve()?).into()],
            _ => vec![values.points()?.into()],
        };
        let mut recipe = Recipe::new(command, input);
        let takes = |setting: &&Setting| {
            setting.commands.contains(&command)
                && [Kind::Text, Kind::Switch].contains(&setting.kind)
        };
        let settings = Vec::from_iter(Setting::all().iter().filter(takes));
        for _ in 0..values.0.usize(..4) {
            let (setting, vector) = (values.pick(&settings), values.vector());
            let texts = [
                values.hostile().to_string(),
                values.count(3).to_string(),
                format!("{},{},{}", vector.x, vector.y, vector.z),
                values.pick(&Vec::from_iter(setting.form.split('|'))).into(),
            ];
            let text =
                if setting.kind == Kind::Switch { "true".into() } else { values.pick(&texts) };
            taken(recipe.set(setting.name, text));
        }

        let mut options = read::Options::default();
        options.spacing = values.maybe(|own| [own.hostile(), 1.0]);
        options.grid = values.maybe(|own| [own.count(2), own.count(2)]);
        options.fill = values.maybe(|own| read::Fill::Value(own.hostile()));
        let source = || read::Source::bytes("table", "1 2 3\n4 5 6\n7 8 9\n2 4 8\n");
        let _ = (taken(read::points(source(), &options)), taken(read::grids(source(), &options)));
        taken(read::sections(source(), &options));

        let outcome = taken(recipe.run())?;
        assert!(!outcome.to_string().contains("NaN"), "{outcome}");
        assert_finite(&outcome.marks().points);
        Some(())
    });
}
