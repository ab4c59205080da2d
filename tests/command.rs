//! The command as a user meets it: summaries, exit codes, messages and job files.
#![cfg(feature = "cli")]

mod common;

use common::command::Scratch;
use std::io::Write;
use std::process::Stdio;

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in: {text}"));
}

#[test]
fn the_summary_and_the_report_tell_what_was_done() {
    let scratch = Scratch::new();
    let [summary, warnings] = scratch.run("surface samples/terrain.csv --spacing 4 --method quartic -o t.igs -o t.stl --report r.json", 0);
    assert_says(
        &summary,
        &[
            "25",
            "31",
            "degree 4 x 4",
            "C2",
            "51 x 63 control points",
            "largest miss",
            "triangles",
            "t.igs",
            "t.stl",
        ],
    );
    assert_says(&warnings, &["will not print", "--base"]);
    let report = scratch.json("r.json");
    assert_eq!(report["triangles"], (scratch.read("t.stl").len() - 84) / 50);
    assert!(
        report["largest_miss"].as_f64().unwrap() < 1e-12
            && report["shapes"][0]["area"].as_f64().unwrap() > 120.0 * 96.0
    );
    assert_eq!(scratch.run("surface samples/terrain.csv -o t.stl --quiet", 0), ["", ""]);
}

#[test]
fn bad_usage_exits_with_2_and_names_the_option() {
    let scratch = Scratch::new();
    let cases = [
        ("--tension 3", "--method quartic"),
        ("--method quartic --order 3", "--order"),
        ("--method quartic --tension -1", "0 to 1000"),
        ("--method subspline --order 9", "2..=8"),
        ("--method subspline --ends natural", "--ends"),
        ("--method quadratic --end-knots extended", "--knots peak"),
        ("--method trig --params chord", "--params"),
        ("--method trig-blend --alpha 1", "--alpha"),
        ("--method interprox", "--within"),
        ("--method interprox --within -1", "0 or more"),
        ("--closed --open", "--open"),
        ("--closed-u", "--closed"),
        ("--spacing 2", "--spacing"),
        ("--cap", "--extrude"),
        ("--extrude 0,0,0", "--extrude"),
        ("--revolve y:400", "360"),
        ("--tube 1 --cap --thicken 1", "--thicken"),
        ("--start-tangent 0,0,0", "--start-tangent"),
        ("--mesh-tolerance nan", "above 0"),
        ("--max-degree 2", "3"),
        ("-o a.dxf", ".igs"),
        ("--iges faces -o a.step", "--iges"),
        ("-o a.stl", "--extrude"),
        ("--report ./samples/../samples/akima.txt", "overwritten"),
    ];
    for (flags, hint) in cases {
        assert_says(&scratch.run(&format!("curve samples/akima.txt {flags}"), 2)[1], &[hint]);
    }
}

#[test]
fn bad_data_exits_with_1_and_names_the_place() {
    let scratch = Scratch::new();
    scratch.write("typo.txt", "0 0\n1 1\n2 x.5\n3 1\n");
    scratch.write("back.txt", "0 0\n2 1\n1 2\n");
    scratch.write("new.json", r#"{"format": "loftsman", "version": 99}"#);
    scratch.write("old.stl", "before");
    let cases: [(&str, &[&str]); 7] = [
        ("curve typo.txt", &["typo.txt", "line 3"]),
        ("curve none.txt", &["none.txt"]),
        ("curve back.txt --params x", &["back.txt", "point 3"]),
        ("convert new.json", &["new.json", "newer"]),
        ("curve back.txt -o no/such.igs", &["no/such.igs", "folder"]),
        (
            "surface samples/terrain.csv --base 10 -o old.stl",
            &["terrain.csv", "or lower would work"],
        ),
        (
            "surface samples/terrain.csv --mesh-tolerance 1e-9 -o old.stl",
            &["limit", "--mesh-tolerance"],
        ),
    ];
    cases
        .into_iter()
        .for_each(|(arguments, parts)| assert_says(&scratch.run(arguments, 1)[1], parts));
    assert_eq!(scratch.read("old.stl"), b"before");
}

#[test]
fn convert_gives_the_same_bytes_on_any_number_of_threads() {
    let scratch = Scratch::new();
    let formats = ["igs", "step", "stl", "obj", "3mf", "json"];
    let outputs = |stem: &str| formats.map(|format| format!(" -o {stem}.{format}")).concat();
    for job in [
        "loft samples/blade.txt --cap --units in",
        "surface samples/terrain.csv --base -5",
        "curve samples/vase.txt --revolve y:120",
    ] {
        scratch.run(&format!("{job} --threads 1{}", outputs("a")), 0);
        scratch.run(&format!("convert a.json --threads 3{}", outputs("b")), 0);
        formats.iter().for_each(|format| {
            assert!(
                scratch.read(&format!("a.{format}")) == scratch.read(&format!("b.{format}")),
                "{job}: {format}"
            )
        });
    }
}

#[test]
fn convert_goes_on_shaping_a_stored_model() {
    let scratch = Scratch::new();
    let volume = |arguments: &str| {
        scratch.run(&format!("{arguments} --report r.json"), 0);
        scratch.json("r.json")["shapes"].as_array().unwrap().last().unwrap()["volume"]
            .as_f64()
            .unwrap()
            / (400.0 * std::f64::consts::PI)
    };
    scratch.run("curve samples/circle.txt --method trig -o circle.json", 0);
    assert!((volume("convert circle.json --extrude 0,0,-3 --cap -o can.json") - 3.0).abs() < 1e-9);
    assert!((volume("convert can.json --scale -1,2,3 --recenter") - 18.0).abs() < 1e-9);
    assert!((volume("convert can.json --max-degree 3 -o cubic.json") - 3.0).abs() < 1e-4);
    assert!(
        scratch.json("cubic.json")["surfaces"]
            .as_array()
            .unwrap()
            .iter()
            .all(|surface| surface["weights"].is_null())
    );
}

#[test]
fn iges_holds_a_solid_or_its_faces() {
    let scratch = Scratch::new();
    for (form, has_solid) in [("solid", true), ("faces", false)] {
        scratch.run(&format!("loft samples/wing.txt --cap --iges {form} -o a.igs"), 0);
        let text = String::from_utf8(scratch.read("a.igs")).unwrap();
        assert_eq!(
            ["\n186,", "\n144,"].map(|entity| text.contains(entity)),
            [has_solid, !has_solid]
        );
    }
}

#[test]
fn seams_follow_the_data_unless_they_are_overruled() {
    let scratch = Scratch::new();
    scratch.write("loop.txt", "1 0\n0 1\n-1 0\n0 -1\n1 0\n");
    let cases = [
        ("loop.txt", "smooth seam", true),
        ("samples/naca2412.dat", "sharp seam", true),
        ("samples/naca2412.dat --closed", "smooth seam", true),
        ("loop.txt --open", "open", false),
    ];
    for (arguments, says, closed) in cases {
        assert_says(&scratch.run(&format!("curve {arguments} -o c.json"), 0)[0], &[says]);
        assert_eq!(scratch.json("c.json")["curves"][0]["closed"], closed);
    }
    scratch.write("spike.txt", "0 0\n1 0\n1.1 3\n1.2 0\n2 0\n");
    assert_says(&scratch.run("curve spike.txt", 0)[1], &["point 3", "--corners"]);
}

#[test]
fn numbered_files_in_shell_order_get_a_warning() {
    let scratch = Scratch::new();
    [2, 6, 10]
        .iter()
        .for_each(|z| scratch.write(&format!("s{z}.txt"), &format!("0 0 {z}\n1 1 {z}\n2 0 {z}\n")));
    assert_says(&scratch.run("loft s10.txt s2.txt s6.txt", 0)[1], &["s10.txt comes before s2.txt"]);
    for order in ["s2.txt s6.txt s10.txt", "s10.txt s6.txt s2.txt"] {
        assert_eq!(scratch.run(&format!("loft {order}"), 0)[1], "");
    }
    assert_says(&scratch.run("loft samples/naca2412.dat samples/naca2412.dat", 1)[1], &["--stack"]);
}

#[test]
fn warnings_come_before_the_error_that_they_explain() {
    let scratch = Scratch::new();
    for z in [2, 6, 10] {
        scratch.write(&format!("s{z}.txt"), &format!("0 0 {z}\n1 1 {z}\n2 0 {z}\n"));
    }
    let job = "version = 1\ncommand = 'loft'\ninput = ['s10.txt', 's2.txt', 's6.txt']\noutput = 'no/a.igs'";
    scratch.write("job.toml", job);
    for arguments in ["loft s10.txt s2.txt s6.txt -o no/a.igs", "run job.toml"] {
        let [_, told] = scratch.run(arguments, 1);
        assert!(told.starts_with("warning: s10.txt comes before s2.txt"), "{told}");
        assert!(told.lines().last().unwrap().starts_with("error: "), "{told}");
        assert!(scratch.run(&format!("{arguments} --quiet"), 1)[1].starts_with("error: "));
    }
}

#[test]
fn standard_input_works_and_a_closed_pipe_is_no_panic() {
    let scratch = Scratch::new();
    let mut child = scratch
        .command("curve - -o c.json")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop((child.stdout.take(), child.stderr.take()));
    child.stdin.take().unwrap().write_all(b"0 0\n1 9\n1.1 0\n").unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(scratch.json("c.json")["curves"][0]["parameters"].as_array().unwrap().len(), 3);
}

#[test]
fn compare_lists_the_schemes_that_apply() {
    let scratch = Scratch::new();
    let [table, _] = scratch
        .run("compare samples/akima.txt --params x --within 0.5 --tension 4 --report r.json", 0);
    assert_says(&table, &["continuity", "overshoot", "time", "interprox ", "trig is left out"]);
    assert!(
        (scratch.json("r.json")["schemes"][0]["overshoot"].as_f64().unwrap() - 0.079).abs() < 1e-3
    );
    assert_says(
        &scratch.run("compare samples/torus.txt", 0)[0],
        &["4x4", "trig-blend ", "interprox is left out"],
    );
}

#[test]
fn every_sample_job_runs() {
    let scratch = Scratch::new();
    let names = std::fs::read_dir(scratch.path("samples"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let jobs: Vec<String> = names.filter(|name| name.ends_with(".toml")).collect();
    assert!(jobs.len() >= 8);
    for job in jobs {
        let [summary, warnings] = scratch.run(&format!("run samples/{job}"), 0);
        let written: Vec<&str> =
            summary.lines().filter_map(|line| line.strip_prefix("wrote")).map(str::trim).collect();
        assert!(
            !written.is_empty()
                && written
                    .iter()
                    .all(|file| file.starts_with("samples") && !scratch.read(file).is_empty()),
            "{job}"
        );
        assert_eq!(warnings, "", "{job}");
    }
}

#[test]
fn a_job_is_the_same_as_its_flags() {
    let scratch = Scratch::new();
    let job = "version = 1\nunits = 'cm'\n[[job]]\ncommand = 'curve'\ninput = 'zigzag.txt'\nmethod = 'quartic'\ntension = 2.5\n\
        extrude = [0, -1, 1_0]\nclosed = false\noutput = 'a.json'\n[[job]]\ncommand = 'convert'\ninput = 'a.json'\noutput = ['a.igs']\n";
    scratch.write("samples/job.toml", job);
    scratch.run("run samples/job.toml", 0);
    scratch.run("curve samples/zigzag.txt --units cm --method quartic --tension 2.5 --extrude 0,-1,10 -o b.igs", 0);
    assert!(scratch.read("samples/a.igs") == scratch.read("b.igs"));
}

#[test]
fn a_bad_job_file_names_its_line_and_writes_nothing() {
    let scratch = Scratch::new();
    let head =
        "version = 1\n[[job]]\ncommand = 'curve'\ninput = 'samples/zigzag.txt'\noutput = 'a.igs'\n";
    let cases: [(String, i32, &[&str]); 9] = [
        (format!("{head}tension = 3"), 2, &["line 6", "`method = \"quartic\"`"]),
        (format!("{head}closed = true\nopen = true"), 2, &["line 7", "`closed`"]),
        (format!("{head}tenson = 3"), 2, &["line 6", "did you mean `tension`"]),
        (format!("{head}mesh_tolerance = 3"), 2, &["`mesh-tolerance`"]),
        (format!("{head}method = 'cubik'"), 2, &["line 6", "cubic"]),
        (format!("{head}stack = 1"), 2, &["line 6", "does not apply"]),
        (format!("{head}closed = 'yes"), 2, &["line 6"]),
        (head.replace("version = 1", "version = 2"), 2, &["newer"]),
        (
            format!("{head}[[job]]\ncommand = 'curve'\ninput = 'none.txt'"),
            1,
            &["line 6", "none.txt"],
        ),
    ];
    for (text, code, parts) in cases {
        scratch.write("job.toml", &text);
        assert_says(&scratch.run("run job.toml", code)[1], parts);
        assert!(!scratch.path("a.igs").exists());
    }
}

#[test]
fn help_is_grouped_and_shells_get_completions() {
    let scratch = Scratch::new();
    assert_says(
        &scratch.run("curve --help", 0)[0],
        &["Input:", "Fitting:", "Output:", "Examples:"],
    );
    ["bash", "zsh", "fish"].iter().for_each(|shell| {
        assert_says(&scratch.run(&format!("completions {shell}"), 0)[0], &["mesh-tolerance"])
    });
}

/// Every option of release 0.1.0, with each of its words and forms. A line holds the commands that
/// took it, its name, and its values; it is frozen, as tests/released_api.rs is.
const RELEASED_OPTIONS: &str = "\
loft stack -2.5
curve,surface,loft,compare layout points xyz xy list selig lednicer rows blocks grid gnuplot sections
curve,surface,loft,compare layout lattice matrix bare-matrix matrix-x matrix-y matrix-xy esri plot3d
curve,surface,loft,compare columns 2,3,4 _,x,y
curve,surface,loft,compare grid 2x3 2X3 2×3 2,3
curve,surface,loft,compare spacing 2 2,3
curve,surface,loft,compare fill smooth Smooth -3
curve,surface,loft,compare,convert units mm cm m in ft
curve,surface,loft,compare,convert scale 2 -1,2 1,2,3
curve,surface,loft,compare,convert recenter
curve,surface,loft method cubic quadratic subspline quartic interprox trig trig-blend
curve,surface,loft,compare params centripetal chord uniform x
curve,loft,compare closed
curve,surface,loft,compare open
curve,surface,loft,compare closed-u
curve,surface,loft,compare closed-v
curve,surface,loft,compare ends natural not-a-knot
curve,compare start-tangent -1,2 1,2,3
curve,compare end-tangent -1,2 1,2,3
curve,surface,loft,compare corners 0 120.5
compare knots fair peak halfway
compare order 2 8
compare tension 2.5 auto
compare rule midpoint signs cardinal
compare estimate quadratic quartic
compare within 0 1,2 1,2,3
compare region box ball
compare alpha -0.5
compare beta 0.5 fair auto
compare blend-order 3
curve,convert extrude -1,2 1,2,3
curve,convert revolve x Y z:-90
curve,convert tube 2
surface,loft,convert cap
surface,loft,convert base -2
surface,loft,convert thicken 2
curve,surface,loft,compare,convert tolerance 1e-3
curve,surface,loft,convert max-degree 3
curve,surface,loft,convert name -wing
curve,surface,loft,convert ascii
curve,surface,loft,compare,convert output a.igs
curve,surface,loft,compare,convert mesh-tolerance 0.1
curve,surface,loft,compare,convert max-triangles 100
curve,surface,loft,compare,convert control-net
curve,surface,loft,compare,convert comb
curve,surface,loft,compare,convert report r.json";

#[test]
fn every_released_flag_and_job_key_is_still_taken() {
    let scratch = Scratch::new();
    // Options are checked before the input is opened, so its absence shows that they passed.
    let is_taken = |arguments: &str| assert_says(&scratch.run(arguments, 1)[1], &["no such file"]);
    let mut jobs = String::from("version = 1\ninput = 'none'\n");
    for line in RELEASED_OPTIONS.lines() {
        let [commands, name, values @ ..] = &Vec::from_iter(line.split(' '))[..] else { panic!() };
        let flags = Vec::from_iter(values.iter().map(|value| (*value, format!("'{value}'"))));
        for (value, toml) in if flags.is_empty() { vec![("", "true".into())] } else { flags } {
            for command in commands.split(',') {
                is_taken(&format!("{command} none --{name} {value}"));
                jobs += &format!("[[job]]\ncommand = '{command}'\n{name} = {toml}\n");
            }
        }
    }
    scratch.write("jobs.toml", &jobs);
    is_taken("run jobs.toml");
    is_taken("curve none -q --threads 1 --control-polygon -o a.svg");
    for end_knots in ["clamped", "extended"] {
        is_taken(&format!("curve none --method quadratic --knots peak --end-knots {end_knots}"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_job_too_large_for_memory_is_refused() {
    let scratch = Scratch::new();
    scratch.write(
        "rough.txt",
        &("0 1 3 1 ".repeat(300) + "\n" + &"2 0 1 0 ".repeat(300) + "\n").repeat(600),
    );
    scratch.write("huge.txt", &("0 1 ".repeat(2500) + "\n").repeat(5000));
    for (arguments, work) in [
        ("surface rough.txt --method trig", "fitting the points"),
        ("surface huge.txt", "holding the points"),
        ("surface samples/terrain.csv --mesh-tolerance 2e-5 -o a.stl", "the mesh"),
    ] {
        let limited = format!("ulimit -v 700000; exec \"$0\" {arguments} --threads 1");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &limited, env!("CARGO_BIN_EXE_loftsman")]).current_dir(scratch.path(""));
        let output = shell.output().unwrap();
        let told = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{arguments}: {told}");
        assert_says(&told, &[work, "of memory", "is free"]);
    }
}
