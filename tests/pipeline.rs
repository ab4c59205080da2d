//! Recipes as a program runs them: from memory, as data, watched, and cancelled.

mod common;

use common::{sample, walk};
use loftsman::data::Column;
use loftsman::fit::{self, FitError};
use loftsman::pipeline::{Command, Input, Kind, MethodName, Recipe, Runner, Setting, Stage};
use loftsman::{Cancel, Error, Grid, Model, Points, mesh, read};
use std::f64::consts::PI;

fn recipe(command: Command, input: impl Into<Input>, options: &[(&str, &str)]) -> Recipe {
    let mut recipe = Recipe::new(command, [input]);
    for (name, value) in options {
        recipe.set(name, value).unwrap();
    }
    recipe
}

#[test]
fn data_in_memory_gives_the_model_that_its_file_gives() {
    let (wing, terrain) = (sample("wing.txt"), sample("terrain.csv"));
    let sections = read::sections(&wing, &Default::default()).unwrap().data;
    let from_file = recipe(Command::Loft, &wing, &[("cap", "true"), ("scale", "2")]);
    let mut from_memory = from_file.clone();
    from_memory.input = sections.into_iter().map(Input::from).collect();
    assert_eq!(from_memory.run().unwrap().model, from_file.run().unwrap().model);

    let grid = read::grids(&terrain, &Default::default()).unwrap().data.remove(0);
    let values = grid.points().iter().map(|point| point.z).collect();
    let bytes =
        Input::Bytes { name: "land".into(), bytes: std::fs::read(&terrain).unwrap().into() };
    let model =
        |input: Input| recipe(Command::Surface, input, &[("spacing", "4")]).run().unwrap().model;
    assert_eq!(
        model(Input::Heights { columns: grid.size()[1], values }),
        model(terrain.clone().into())
    );
    assert_eq!(model(bytes), model(terrain.into()));
    let refusal = recipe(Command::Surface, grid, &[("spacing", "4")]).run().unwrap_err();
    assert!(refusal.error.is_usage() && refusal.to_string().contains("`spacing`"));
}

#[test]
fn a_revolution_takes_any_axis() {
    let line = Points::of([(3.0, 0.0), (4.0, 1.0)]).unwrap();
    // The line runs beside the axis, 3 / √2 from it, and is √2 long.
    let can = recipe(Command::Curve, line, &[("revolve", "1,1,0@5,5,0:180"), ("cap", "true")]);
    assert!(
        (can.run().unwrap().report.volume().unwrap() - PI * 4.5 * 2_f64.sqrt() / 2.0).abs() < 1e-9
    );
}

#[test]
fn curves_are_lofted_from_memory_and_from_stored_models() {
    let ring = |radius| Model::from(common::circle([0.0, 0.0], radius, false));
    let stored =
        Input::Bytes { name: "top".into(), bytes: ring(1.0).to_json().into_bytes().into() };
    let tip = Points::of([(0.0, 0.0); 2]).unwrap();
    for (top, volume) in [(stored, 7.0 * PI), (tip.into(), 4.0 * PI)] {
        let mut cone = recipe(Command::Loft, ring(2.0), &[("cap", "true")]);
        cone.input.push(top);
        assert!(cone.run().unwrap_err().to_string().contains("`stack = D`"));
        let found = cone.set("stack", "3").unwrap().run().unwrap().report.volume().unwrap();
        assert!((found / volume - 1.0).abs() < 1e-5, "{found}");
    }
}

#[test]
fn several_models_convert_as_one_with_named_solids() {
    let can = |name, units| {
        let options = [
            ("method", "trig"),
            ("extrude", "0,0,1"),
            ("cap", "true"),
            ("name", name),
            ("units", units),
        ];
        recipe(Command::Curve, sample("circle.txt"), &options).run().unwrap().model
    };
    let both = Recipe::new(Command::Convert, [can("a", "mm"), can("b", "mm")]).run().unwrap();
    assert_eq!(
        Vec::from_iter(both.model.solids.iter().map(|solid| solid.name())),
        [Some("a"), Some("b")]
    );
    let mixed = Recipe::new(Command::Convert, [can("a", "mm"), can("b", "in")]).run().unwrap_err();
    assert!(mixed.to_string().contains("`scale = 25.4`"), "{mixed}");
}

#[test]
fn every_option_survives_serde() {
    let values = ["true", "3", "1,2,3", "4x5", "1,0,1@2,3,4:90"];
    for setting in Setting::all() {
        let words = setting.form.split('|').chain(["rows", "quartic"]);
        let mut taken = 0;
        for value in values.into_iter().chain(words) {
            let mut recipe = Recipe::new(setting.commands[0], ["points.txt"]);
            if recipe.set(setting.name, value).is_ok() {
                let json = serde_json::to_string(&recipe).unwrap();
                assert!(json.contains(&format!("\"{}\":", setting.key())), "{json}");
                assert_eq!(serde_json::from_str::<Recipe>(&json).unwrap(), recipe, "{json}");
                taken += 1;
            }
        }
        assert!(
            taken > 0 && setting.form.is_empty() == (setting.kind == Kind::Switch),
            "{}",
            setting.name
        );
    }
    assert!(serde_json::from_str::<Recipe>(r#"{"command": "curve", "tenson": 3}"#).is_err());
}

#[test]
fn inputs_and_shapes_survive_serde_and_are_checked_on_the_way_back() {
    fn again<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
        serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
    }
    let airfoil = read::points(sample("naca2412.dat"), &Default::default()).unwrap().data;
    let grid =
        Grid::new(2, 3, walk(1, 6)).unwrap().with_column(Column::Weight, vec![2.0; 6]).unwrap();
    let curve = fit::curve(&airfoil, &Default::default()).unwrap().shape;
    let rib = recipe(Command::Curve, airfoil.clone(), &[("extrude", "0,0,1"), ("cap", "true")]);
    let model = rib.run().unwrap().model;
    let (solid, surface) = (&model.solids[0], model.solids[0].surface().unwrap());
    assert_eq!((again(&curve), &again(surface)), (curve.clone(), surface));
    assert_eq!(again(solid).to_json(), solid.to_json());
    assert_eq!(again(&model).to_json(), model.to_json());
    assert_eq!(Model::from_json(&curve.to_json()).unwrap().curves, std::slice::from_ref(&curve));

    let inputs = [
        airfoil.into(),
        grid.into(),
        Model::from(curve.clone()).into(),
        Input::Heights { columns: 2, values: [1.0, 2.0, 3.0, 4.0].into() },
        Input::Bytes { name: "a".into(), bytes: b"0 0"[..].into() },
    ];
    let all = Recipe::new(Command::Loft, inputs);
    assert_eq!(again(&all), all);
    let damaged = serde_json::to_string(&curve).unwrap().replace("\"degree\":3", "\"degree\":4");
    assert!(serde_json::from_str::<loftsman::Curve>(&damaged).is_err());
    assert!(serde_json::from_str::<Points>(r#"{"points": [[0, 0, 0]]}"#).is_err());
}

#[test]
fn fields_that_are_set_directly_are_checked_too() {
    type Fault = fn(&mut Recipe);
    let faults: [(&str, Fault); 5] = [
        ("tolerance", |recipe| recipe.tolerance = Some(f64::NAN)),
        ("scale", |recipe| recipe.scale = Some([1.0, 0.0, 1.0].into())),
        ("stack", |recipe| recipe.stack = Some(1.0)),
        ("order", |recipe| recipe.order = Some(4)),
        ("input", |recipe| recipe.input.clear()),
    ];
    for (name, spoil) in faults {
        let mut recipe = Recipe::new(Command::Curve, [sample("akima.txt")]);
        spoil(&mut recipe);
        let error = recipe.run().unwrap_err().error;
        assert!(matches!(&error, Error::Usage { option, .. } if option == name), "{error}");
    }
}

#[test]
fn a_failure_is_typed_and_keeps_the_warnings_before_it() {
    let folder = tempfile::tempdir().unwrap();
    let files = [10, 2, 6].map(|z| {
        let path = folder.path().join(format!("s{z}.txt"));
        std::fs::write(&path, format!("0 0 {z}\n1 1 {z}\n2 0 {z}\n")).unwrap();
        path
    });
    let mut loft = Recipe::new(Command::Loft, files);
    loft.method = Some(MethodName::Interprox);
    let failure = loft.run().unwrap_err();
    assert!(failure.warnings[0].to_string().contains("alphabetical order"));
    assert!(failure.to_string().contains("`within`") && !failure.to_string().contains("--"));

    let backwards = Input::Bytes { name: "back".into(), bytes: b"0 0\n2 1\n1 2\n"[..].into() };
    let error = recipe(Command::Curve, backwards, &[("params", "x")]).run().unwrap_err().error;
    assert!(error.to_string().starts_with("back: "));
    assert!(matches!(error.innermost(), Error::Fit(FitError::ParameterOrder { index: 2, .. })));
}

#[test]
fn a_run_tells_its_stages_and_can_be_cancelled_at_any() {
    use Stage::*;
    let folder = tempfile::tempdir().unwrap();
    let mut wing = recipe(Command::Loft, sample("wing.txt"), &[("cap", "true")]);
    wing.output.push(folder.path().join("wing.stl"));
    for last in [Reading, Fitting, Shaping, Inspecting, Writing] {
        let (cancel, mut heard) = (Cancel::new(), Vec::new());
        let listener = |stage| {
            heard.push(stage);
            if stage == last {
                cancel.cancel();
            }
        };
        let result = Runner::new().cancelled_by(&cancel).on_progress(listener).run(&wing);
        assert!(matches!(result.unwrap_err().error, Error::Cancelled(_)));
        assert!(heard.is_sorted() && heard.len() == last as usize + 1, "{heard:?}");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
    }
    assert!(wing.run().is_ok() && wing.output[0].exists());
}

#[test]
fn work_within_a_stage_is_left_once_it_is_cancelled() {
    let points = Points::new(walk(1, 200_000)).unwrap();
    let sheet = common::surface(&Grid::new(40, 40, walk(2, 1600)).unwrap(), &Default::default());
    let works: [&dyn Fn(); 3] = [
        &|| drop(fit::curve(&points, &Default::default())),
        &|| drop(fit::curve(&points, &fit::Options::new(fit::Interprox::balls(0.1)))),
        &|| drop(mesh::surface(&sheet, &Default::default())),
    ];
    for work in works {
        let cancel = Cancel::new();
        let result = cancel.run(|| {
            cancel.cancel();
            work();
        });
        assert!(result.is_err());
    }
    // The signal ends with its run.
    assert!(fit::curve(&points, &Default::default()).is_ok());
}
