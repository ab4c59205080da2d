//! The files themselves: their layout, their numbers, and what a failure leaves behind.

mod common;

use common::*;
use loftsman::fit::{Options, Quartic};
use loftsman::model::{self, Axis, Closing, StoredError};
use loftsman::write::{self, Format, WriteError};
use loftsman::{Model, Solid, Units, Vector};
use std::io::{Cursor, Read};

fn bytes(model: &Model, format: Format) -> Vec<u8> {
    let mut out = Vec::new();
    write::to_writer(model, format, &write::Options::default(), &mut out).unwrap();
    out
}

fn text(model: &Model, format: Format) -> String {
    String::from_utf8(bytes(model, format)).unwrap()
}

/// The parameters of each IGES entity, once the columns and the sequence numbers are checked.
fn iges_entities(model: &Model) -> Vec<Vec<f64>> {
    let text = text(model, Format::Iges);
    assert!(text.is_ascii() && text.lines().all(|line| line.len() == 80));
    let section = |letter: &'static str| text.lines().filter(move |line| &line[72..73] == letter);
    for letter in ["S", "G", "D", "P", "T"] {
        assert!(
            section(letter).zip(1..).all(|(line, number)| line[73..].trim().parse() == Ok(number))
        );
    }
    let (directory, parameters): (Vec<&str>, Vec<&str>) =
        (section("D").collect(), section("P").collect());
    let entity = |entry: &[&str]| {
        let [first, count] = [&entry[0][8..16], &entry[1][24..32]]
            .map(|field| field.trim().parse::<usize>().unwrap());
        let data: String = parameters[first - 1..][..count]
            .iter()
            .map(|line| line[..64].trim_end())
            .inspect(|data| assert!(data.ends_with([',', ';'])))
            .collect();
        // The text of a name property is left out.
        let fields = data.strip_suffix(';').unwrap().split(',');
        let count = if data.starts_with("406,") { 2 } else { usize::MAX };
        fields.take(count).map(|field| field.parse().unwrap()).collect()
    };
    directory.chunks(2).map(entity).collect()
}

#[test]
fn iges_holds_every_bit_of_a_long_curve() {
    let curve = curve(&walk(1, 20_000), &Options::default());
    let entity = &iges_entities(&curve.clone().into())[0];
    let points: Vec<f64> =
        curve.control_points().iter().flat_map(|point| [point.x, point.y, point.z]).collect();
    let head = [126.0, 20_001.0, 3.0, 0.0, 0.0, 1.0, 0.0];
    assert!(
        *entity
            == [&head[..], curve.knots(), &[1.0; 20_002], &points, &[0.0, 1.0, 0.0, 0.0, 0.0]]
                .concat()
    );
}

#[test]
fn iges_flags_say_planar_closed_and_rational() {
    assert_eq!(iges_entities(&circle([0.0; 2], 1.0, false).into())[0][3..7], [1.0, 1.0, 0.0, 0.0]);
    let tilted: Vec<_> =
        walk(2, 7).iter().map(|at| loftsman::Point::new(at.x, at.y, at.x + at.y)).collect();
    let entity = &iges_entities(&curve(&tilted, &Options::default()).into())[0];
    assert_eq!(entity[3..7], [1.0, 0.0, 1.0, 0.0]);
    assert!(
        Vector::from_row_slice(&entity[entity.len() - 3..])
            .cross(&Vector::new(1.0, 1.0, -1.0))
            .norm()
            < 1e-12
    );
    let pipe = surface(&grid(5, 9, |u, v| torus(0.4 * u, v)), &Options::default());
    assert_eq!(iges_entities(&pipe.into())[0][5..10], [0.0, 1.0, 1.0, 0.0, 0.0]);
}

#[test]
fn cad_files_are_split_at_corners() {
    let zigzag = polygon(&[[1.0, 0.0], [2.0, 1.0], [1.0, 2.0], [2.0, 3.0]]);
    let bellows = Model::from(model::revolve(&zigzag, Axis::Y, 90.0).unwrap());
    assert_eq!(
        (iges_entities(&zigzag.clone().into()).len(), iges_entities(&bellows).len()),
        (3, 3)
    );
    assert_eq!(text(&zigzag.into(), Format::Step).matches("B_SPLINE_CURVE_WITH_KNOTS").count(), 3);
    assert_eq!(text(&bellows, Format::Step).matches("ADVANCED_FACE").count(), 3);
}

fn tile(offset: Vector) -> Model {
    let hills = grid(12, 12, |u, v| waves(u, v).map(|at| 0.05 * at))
        .transformed(Vector::repeat(1.0), offset)
        .unwrap();
    Solid::new(surface(&hills, &Options::default()), Closing::Base(offset.z - 2.0), None)
        .unwrap()
        .into()
}

#[test]
fn stl_stays_closed_in_single_precision() {
    for (offset, warns) in
        [(Vector::zeros(), false), (Vector::new(317_284.0, 3_808_476.0, 1700.0), true)]
    {
        for ascii in [false, true] {
            let (mut out, mut options) = (Vec::new(), write::Options::default());
            options.ascii = ascii;
            let written = write::to_writer(&tile(offset), Format::Stl, &options, &mut out).unwrap();
            assert_eq!(
                written.notes.iter().any(|note| note.to_string().contains("`recenter`")),
                warns
            );
            assert_eq!(out.starts_with(b"solid"), ascii);
            let mesh = stl_io::read_stl(&mut Cursor::new(out)).unwrap();
            assert_eq!(Some(mesh.faces.len()), written.triangles);
            assert_eq!(meshes::open_edges(mesh.faces.iter().map(|face| face.vertices)).len(), 0);
        }
    }
}

#[test]
fn obj_has_curves_as_lines_and_warns_of_its_decimals() {
    let ring = text(&circle([0.0; 2], 1.0, false).into(), Format::Obj);
    assert_eq!(ring.matches("\nl ").count(), ring.matches("\nv ").count());
    let speck = Model::from(circle([0.0; 2], 1e-4, false));
    let notes =
        write::to_writer(&speck, Format::Obj, &Default::default(), Vec::new()).unwrap().notes;
    assert!(notes[0].to_string().contains("`scale`"));
}

#[test]
fn names_stay_text() {
    let mut model = tile(Vector::zeros());
    (model.name, model.units) = ("a'b\\;,<&\">é\n#1=X();\nv 1 2 3 \u{1f6e9}".repeat(3), Units::In);
    assert_eq!(iges_entities(&model), iges_entities(&tile(Vector::zeros())));
    let step = text(&model, Format::Step);
    assert!(
        step.is_ascii()
            && step.contains(r"'a''b\X2\005C\X0\\X2\003B\X0\,")
            && !step.contains("#1=X")
    );
    assert!(!text(&model, Format::Obj).contains("v 1 2 3"));
    let (mut package, mut xml) =
        (zip::ZipArchive::new(Cursor::new(bytes(&model, Format::ThreeMf))).unwrap(), String::new());
    package.by_name("3D/3dmodel.model").unwrap().read_to_string(&mut xml).unwrap();
    assert!(xml.contains(r#"unit="inch""#) && xml.contains("a&apos;b\\;,&lt;&amp;&quot;&gt;é "));
    assert_eq!(Model::from_json(&text(&model, Format::Json)).unwrap().name, model.name);
}

#[test]
fn json_reads_back_to_the_same_bits() {
    let mut model = tile(Vector::new(0.1, 0.2, 0.3));
    model.curves = vec![
        curve(&walk(3, 50), &closed(Options::new(Quartic::default()))),
        circle([0.1, 0.7], 0.3, true),
    ];
    model.surfaces = vec![model::revolve(&model.curves[1], Axis::Y, 77.0).unwrap()];
    assert!(Model::from_json(&text(&model, Format::Json)).unwrap() == model);
}

#[test]
fn the_first_version_of_the_model_still_opens() {
    let model = Model::from_json(include_str!("data/model-version-1.json")).unwrap();
    let volume = loftsman::inspect::solid(&model.solids[0]).volume.unwrap();
    assert!((volume - std::f64::consts::PI * 400.0 * 5.0).abs() < 1e-6 && model.units == Units::Cm);
}

#[test]
fn damaged_models_are_refused() {
    let whole = text(&tile(Vector::zeros()), Format::Json);
    let fault = |from: &str, to: &str| {
        assert!(whole.contains(from));
        Model::from_json(&whole.replacen(from, to, 1)).map(drop).unwrap_err()
    };
    assert_eq!(
        fault(r#""version":1"#, r#""version":3,"curves":7"#),
        StoredError::Version { found: 3 }
    );
    assert_eq!(fault(r#""format":"loftsman""#, r#""format":"other""#), StoredError::NotAModel);
    assert!(matches!(
        fault(r#""degree":[3,3]"#, r#""degree":[3,4]"#),
        StoredError::Shape { index: 0, .. }
    ));
    assert!(matches!(
        fault(r#""closed":[false,false]"#, r#""closed":[true,false]"#),
        StoredError::Shape { .. }
    ));
    for (from, to) in [
        (r#""edge":0"#, r#""edge":99"#),
        (r#""reversed":true"#, r#""reversed":false"#),
        (r#""surface":1"#, r#""surface":2"#),
    ] {
        assert!(matches!(fault(from, to), StoredError::Topology { .. }));
    }
    assert!(matches!(Model::from_json(&whole[..whole.len() / 2]), Err(StoredError::Syntax { .. })));
    assert!(Model::from_json(&format!("{{\"curves\":{}", "[".repeat(100_000))).is_err());
}

#[test]
fn a_model_with_any_number_changed_never_panics() {
    let whole = include_str!("data/model-version-1.json");
    let digits: Vec<usize> =
        whole.match_indices(|letter: char| letter.is_ascii_digit()).map(|(at, _)| at).collect();
    let (mut random, mut opened) = (fastrand::Rng::with_seed(5), 0);
    for _ in 0..400 {
        let (mut changed, at) = (whole.to_owned(), digits[random.usize(..digits.len())]);
        changed.replace_range(at..=at, ["0", "1", "2", "7", "99", "1e30", "-3"][random.usize(..7)]);
        if let Ok(model) = Model::from_json(&changed) {
            opened += 1;
            for format in [Format::Iges, Format::Step, Format::Stl] {
                let mut options = write::Options::default();
                options.mesh.max_triangles = 50_000;
                drop(write::to_writer(&model, format, &options, std::io::sink()));
            }
        }
    }
    assert!((20..380).contains(&opened));
}

#[test]
fn a_full_disk_is_an_error_in_every_format() {
    let model = tile(Vector::zeros());
    for format in [
        Format::Iges,
        Format::Step,
        Format::Stl,
        Format::Obj,
        Format::ThreeMf,
        Format::Json,
        Format::Html,
    ] {
        let mut one_short = vec![0; bytes(&model, format).len() - 1];
        assert!(matches!(
            write::to_writer(&model, format, &Default::default(), &mut one_short[..]),
            Err(WriteError::Io(_))
        ));
    }
}

#[test]
fn one_failure_leaves_every_file_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let old = folder.path().join("old.igs");
    std::fs::write(&old, "before").unwrap();
    let paths =
        [old.clone(), folder.path().join("new.stl"), folder.path().join("missing/last.obj")];
    assert!(
        matches!(write::save(&tile(Vector::zeros()), &paths, &Default::default()), Err(WriteError::File { path, .. }) if path == paths[2])
    );
    assert_eq!(std::fs::read_to_string(&old).unwrap(), "before");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}
