//! Lists of points, as people and programs write them.

use loftsman::data::Column;
use loftsman::read::{self, ErrorKind, Layout, Options, ReadError, Reading, Source};
use loftsman::{Point, Points};

const PLANE: [[f64; 3]; 3] = [[0.5, 2.0, 0.0], [-1.25, 3.0, 0.0], [1234.5, -4.0, 0.0]];
const SPACE: [[f64; 3]; 3] = [[0.5, 2.0, 7.0], [-1.25, 3.0, 8.0], [1234.5, -4.0, 6.0]];

fn read_with(
    bytes: impl Into<Vec<u8>>,
    set: impl FnOnce(&mut Options),
) -> Result<Reading<Points>, ReadError> {
    let mut options = Options::default();
    set(&mut options);
    read::points(Source::bytes("in.txt", bytes), &options)
}

fn read(bytes: impl Into<Vec<u8>>) -> Result<Reading<Points>, ReadError> {
    read_with(bytes, |_| {})
}

fn with_columns(text: &str, columns: &str) -> Result<Reading<Points>, ReadError> {
    read_with(text, |options| options.columns = Some(columns.to_owned()))
}

#[track_caller]
fn assert_reads(bytes: impl AsRef<[u8]>, expected: [[f64; 3]; 3]) {
    let shown = String::from_utf8_lossy(bytes.as_ref());
    let reading = read(bytes.as_ref()).unwrap_or_else(|error| panic!("{shown:?}: {error}"));
    assert_eq!(reading.data.points(), expected.map(Point::from), "{shown:?}");
    assert_eq!(reading.data.is_planar(), expected == PLANE, "{shown:?}");
    assert!(!reading.notes.iter().any(|note| note.is_warning()), "{shown:?}: {:?}", reading.notes);
}

fn warns(reading: &Reading<Points>, words: &str) -> bool {
    reading.notes.iter().any(|note| note.is_warning() && note.to_string().contains(words))
}

#[test]
fn separators_and_spellings_of_numbers() {
    for text in [
        "0.5 2\n-1.25 3\n1234.5 -4",
        "  .5\t 2.\n-1.25\t\t+3\n1234.5 -4  \n",
        "0.5, 2\n-1.25 ,3\n1234.5,-4,\n,,\n",
        "0,5;2\n-1,25;3\n1.234,5;-4\n",
        "0,5\t2\n-1,25\t3\n1\u{a0}234,5\t-4\n",
        "0,5 2\n-1,25 3\n1234,5 -4\n",
        "\"0,5\",2\n\"-1,25\",3\n\"1234,5\",-4\n",
        "\"0.5\",\"2\"\n\"-1.25\",\"3\"\n\"1,234.5\",\"-4\"\n",
        "5.0D-01 2.0d0\n-1.25E+00 3\n1.2345E+03-4.0000E+00\n",
        "0.5 ２\n−1.25 3\n1'234.5 –4\n",
        "0.5mm 2mm\n-1.25mm 3mm\n1234.5mm -4mm\n",
        "(0.5, 2),\n(-1.25, 3),\n(1234.5, -4)\n",
        "| x | y |\n|---|---|\n| 0.5 | 2 |\n| -1.25 | 3 |\n| 1234.5 | -4 |\n",
        "0.5 2 # nose\n-1.25 3 le\n1234.5 -4 ! tail\n",
        "sep=;\n0.5;2\n-1.25;3\n1234.5;-4\n",
    ] {
        assert_reads(text, PLANE);
    }
    assert_eq!(read("0.12345-100 1\n2 3\n").unwrap().data.points()[0].x, 0.12345e-100);
}

#[test]
fn a_decimal_comma_is_found_beyond_the_sample() {
    let text = format!("{}3;4,5\n{}", "1;2\n".repeat(100), "1;2\n".repeat(2000));
    assert_eq!(read(text).unwrap().data.points()[100].y, 4.5);
}

#[test]
fn encodings_and_line_ends() {
    for end in ["\n", "\r\n", "\r", "\r\r\n"] {
        let text = "Höhe über Grund\nY [µm];X [µm]\n2;0,5\n3;-1,25\n-4;1234,5\n".replace('\n', end);
        assert_reads(text.chars().map(|letter| letter as u8).collect::<Vec<u8>>(), PLANE);
        for text in [format!("\u{feff}{text}"), format!("{text}\u{1a}"), text] {
            assert_reads(&text, PLANE);
            assert_reads(
                text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>(),
                PLANE,
            );
            assert_reads(
                text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>(),
                PLANE,
            );
        }
    }
    let wide = "\u{feff}0.5 2\n-1.25 3\n1234.5 -4".chars().flat_map(|c| (c as u32).to_le_bytes());
    assert_reads(wide.collect::<Vec<u8>>(), PLANE);
}

#[test]
fn headers_name_the_coordinates_and_nothing_else() {
    let table = |header: &str, pattern: &str| {
        let row = |(index, [x, y, z]): (usize, [f64; 3])| {
            let cells = [('x', x), ('y', y), ('z', z), ('i', index as f64 + 1.0)];
            cells.iter().fold(format!("{pattern}\n"), |row, (key, value)| {
                row.replace(*key, &value.to_string())
            })
        };
        format!("{header}\n{}", SPACE.into_iter().enumerate().map(row).collect::<String>())
    };
    for (header, pattern, expected) in [
        ("Z,Y,X", "z,y,x", SPACE),
        ("X [mm] Y [mm] Z [mm]", "x y z", SPACE),
        ("# x_m,y_m,w_left_m,w_right_m", "x,y,z,z", PLANE),
        ("% y x width", "y x z", PLANE),
        ("x,y,speed", "x,y,z", PLANE),
        ("station,offset,width", "x,y,z", PLANE),
        (",x,y", "i,x,y", PLANE),
        ("#,x,y", "i,x,y", PLANE),
        ("# x y", "i x y", PLANE),
        ("Nr;a;b", "i;x;y", PLANE),
        (",0,1", "i,x,y", PLANE),
        ("\"x\" \"y\"", "\"i\" x y", PLANE),
        ("z,x", "y,x", PLANE),
        ("t,y", "x,y", PLANE),
        ("Northing,Easting,Elevation", "y,x,z", SPACE),
        ("nx,ny,x,y", "z,z,x,y", PLANE),
        ("time,pz,py,px", "2024-01-02 10:00,z,y,x", SPACE),
        ("Normals:0,Points:0,Points:1,Points:2", "i,x,y,z", SPACE),
        ("Report 2024,,\n,,\nValues,,\nz,y,x\nmm,mm,mm", "z,y,x", SPACE),
        ("# x and y", "x y z", SPACE),
        ("Fillet radius test", "x y z", SPACE),
        ("Wing Root Section", "x y z", SPACE),
        ("Rib 3 of 12\n17.05.2024", "x y z", SPACE),
        ("3", "x y z", SPACE),
        ("", "i x y z", SPACE),
        ("", "Pi,x,y,good", PLANE),
        ("", "Node i\tx\ty", PLANE),
    ] {
        assert_reads(table(header, pattern), expected);
    }
}

#[test]
fn named_columns_go_with_their_points() {
    let reading = read("T,dY [mm],X,Y,corner\n0,0.1,5,6,\n2,0,7,8,TRUE\n").unwrap();
    assert_eq!(reading.data.column(Column::T), Some(&[0.0, 2.0][..]));
    assert_eq!(reading.data.column(Column::Dy), Some(&[0.1, 0.0][..]));
    assert_eq!(reading.data.column(Column::Corner), Some(&[0.0, 1.0][..]));
    let error = read("x,y,dx\n0,0,1\n\n1,1,-1\n").unwrap_err();
    assert!(error.to_string().starts_with("in.txt, line 4: point 2 has dx = -1"), "{error}");
}

#[test]
fn columns_overrule_the_guess() {
    let text = "id,east,X [m],y,err\n1,10,20,30,0.5\n2,11,21,31,0.25\n";
    for (columns, first) in [
        ("2,3,4", [10.0, 20.0, 30.0]),
        ("4, 1", [30.0, 1.0, 0.0]),
        ("x,y", [20.0, 30.0, 0.0]),
        ("EAST,y", [10.0, 30.0, 0.0]),
        ("_,z,x,y", [20.0, 30.0, 10.0]),
        ("-,x,skip,y", [10.0, 30.0, 0.0]),
        ("y=2,x=err", [0.5, 10.0, 0.0]),
    ] {
        assert_eq!(
            with_columns(text, columns).unwrap().data.points()[0],
            first.into(),
            "{columns}"
        );
    }
    let regions = with_columns(text, "x,y,dy=err").unwrap().data;
    assert_eq!(regions.column(Column::Dy), Some(&[0.5, 0.25][..]));
    for columns in ["0,1", "1,9", "1", "1,1", "1,2,3,4", "north,y", "q=1,2", ""] {
        assert!(with_columns(text, columns).unwrap_err().is_usage(), "{columns}");
    }
}

#[test]
fn a_slip_is_refused_on_whichever_line_it_is() {
    let slips = [
        "O.5,1", "1,2x", "1.2.3,4", "abc,1.5", "1,abc", "nan,1", "1,-inf", "1e999,1", "1e60,1",
        "#REF!,1", "(3),1", "7.5", "1,2,3", "1.5;2.5",
    ];
    for separator in [",", " ", "\t"] {
        for slip in slips {
            for line in 1..=5 {
                let mut lines = vec!["0.5,1.5", "2.5,3.5", "4.5,1", "6,2"];
                lines.insert(line - 1, slip);
                let text = lines.join("\n").replace(',', separator);
                // Only here could the line as well be a title.
                if (slip, separator, line) == ("abc,1.5", " ", 1) {
                    assert!(warns(&read(text).unwrap(), "line 1"));
                    continue;
                }
                let error = read(&*text).expect_err(&text);
                assert_eq!(
                    (error.file(), error.line()),
                    ("in.txt", Some(line)),
                    "{text:?}: {error}"
                );
            }
        }
    }
}

#[test]
fn other_faults_have_their_kind_and_line() {
    for (text, kind, line) in [
        ("1 2\noops\n3 4\n", ErrorKind::Value, Some(2)),
        ("1\t2\t3\n4\t\t6\n7\t8\t9\n", ErrorKind::Value, Some(2)),
        ("1,5;2\n3.5;4\n5,5;1\n", ErrorKind::Value, Some(2)),
        ("1in 2in\n3in 4mm\n5in 6in\n", ErrorKind::Value, Some(2)),
        ("1 2 abc\n4 5 def\n7 8 9\n", ErrorKind::Value, Some(1)),
        ("x,y,z\n1,2,\n3,4,\n", ErrorKind::Value, Some(2)),
        ("5\n1 2\n3 4\n", ErrorKind::Ragged, Some(1)),
        ("x,y,z\n1,2\n3,4\n", ErrorKind::Ambiguous, Some(1)),
        ("x,y\n1,5,2,5\n3,5,4,5\n", ErrorKind::Ambiguous, Some(1)),
        ("x1,y1,x2,y2\n1,2,3,4\n5,6,7,8\n", ErrorKind::Ambiguous, Some(1)),
        ("4 2 3 4\n5 6 7 8\n", ErrorKind::Ambiguous, Some(1)),
        ("1\n2\n3\n", ErrorKind::Layout, Some(1)),
        ("x y\n1 2\n", ErrorKind::TooFew, Some(2)),
        ("x,y\n", ErrorKind::TooFew, None),
        ("", ErrorKind::TooFew, None),
        ("PK\x03\x04", ErrorKind::NotText, None),
        ("\0\0\0\0\0\0\0\0", ErrorKind::NotText, None),
        ("[[0,0],\n[1,NaN]]", ErrorKind::Value, Some(2)),
        ("[[0,0],[1,null]]", ErrorKind::Value, None),
        ("[[0,0],[1,2,3]]", ErrorKind::Ragged, None),
        (&"[".repeat(100_000), ErrorKind::Limit, Some(1)),
        (&format!("1 2\n{}", "1 ".repeat(9 << 20)), ErrorKind::Limit, Some(2)),
    ] {
        let error = read(text).unwrap_err();
        assert_eq!((error.kind(), error.line()), (kind, line), "{error}");
        assert!(!error.is_usage());
    }
    let model = read(r#"{"format": "loftsman", "version": 1}"#).unwrap_err();
    assert!(model.to_string().contains("`convert`"));
}

#[test]
fn files_that_cannot_be_opened_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let huge = folder.path().join("huge.csv");
    std::fs::File::create(&huge).unwrap().set_len(5 << 30).unwrap();
    for (path, words) in [
        (folder.path().join("none.csv"), "no such file"),
        (folder.path().join("nowhere/none.csv"), "nor a folder"),
        (folder.path().to_owned(), "is a folder"),
        (huge, "limit of 4 GiB"),
    ] {
        let message = read::points(&path, &Options::default()).unwrap_err().to_string();
        assert!(
            message.starts_with(path.to_str().unwrap()) && message.contains(words),
            "{message}"
        );
    }
}

#[test]
fn doubtful_readings_warn() {
    assert!(warns(&read("1 0.5 5\n2 1.5 1\n3 2.5 0\n4 3.5 0\n").unwrap(), "`columns = 2,3`"));
    assert!(warns(&read("1,234\t998\n1,240\t999\n").unwrap(), "thousands"));
    assert!(warns(&read("0,1\n0.0,1.5\n1.0,3.0\n").unwrap(), "line 1"));
    assert!(warns(&read("x_m,y_mm\n0,1\n2,3\n").unwrap(), "different units"));
    let total = read("name,x,y\na,1,2\nb,3,4\nTotal,4,6\n").unwrap();
    assert!(warns(&total, "Total") && total.data.points().len() == 2);
}

#[test]
fn a_stray_blank_line_is_passed_over_but_separate_curves_are_not_joined() {
    assert_reads("0.5 2\n\n# bend\n-1.25 3\n1234.5 -4\n", PLANE);
    let two = "0 0\n1 0\n2 0\n3 0\n\n0 1\n1 1\n2 1\n3 1\n";
    assert_eq!(read(two).unwrap_err().kind(), ErrorKind::Ambiguous);
    let joined = read_with(two, |options| options.layout = Some(Layout::Points)).unwrap();
    assert_eq!(joined.data.points().len(), 8);
}

#[test]
fn json_arrays() {
    assert_reads("```json\n[[0.5, 2], [-1.25, 3], [1234.5, -4]]\n```\n", PLANE);
    assert_reads("[[0.5, 2, 7],\n [-1.25, 3, 8], [1234.5, -4, 6]]", SPACE);
    assert_reads(r#"{"x": [0.5, -1.25, 1234.5], "y": [2, 3, -4]}"#, PLANE);
    assert_reads(
        r#"{"points": [{"y": 2, "x": 0.5, "id": "a"}, {"x": -1.25, "y": 3}, {"x": 1234.5, "y": -4}]}"#,
        PLANE,
    );
}

fn section_lengths(text: &str) -> Vec<usize> {
    let sections = read::sections(Source::bytes("in.crv", text), &Options::default()).unwrap().data;
    sections.iter().map(|section| section.points().len()).collect()
}

#[test]
fn sections_are_parted_by_blank_lines_comments_or_titles() {
    let (three, four) = ("0 0 0\n1 0 0\n1 1 0\n", "0 0 1\n2 0 1\n2 2 1 te\n0 0 1\n");
    for text in [
        format!("{three}\n \n{four}\n"),
        format!("## R0\n# Profile 1 at 0.5%\n{three}# Profile 2 at 100.0%\n{four}"),
        format!("Section 1\n{three}Section 2\n{four}"),
        format!("root\n{three}\ntip\n{four}"),
        format!("x y z\n{three}x y z\n{four}"),
        format!("0 0 0\n# 9 9 9\n1 0 0\n1 1 0\n\n{four}"),
        "section,x,y,z\n1,0,0,0\n1,1,0,0\n1,1,1,0\n2,0,0,1\n2,2,0,1\n2,2,2,1\n2,0,0,1\n".to_owned(),
        "[[[0,0,0],[1,0,0],[1,1,0]],[[0,0,1],[2,0,1],[2,2,1],[0,0,1]]]".to_owned(),
    ] {
        assert_eq!(section_lengths(&text), [3, 4], "{text:?}");
    }
    let with_tip =
        read::sections(Source::bytes("in", format!("{three}\n5 6 7\n")), &Options::default());
    assert_eq!(with_tip.unwrap().data[1].points(), [Point::new(5.0, 6.0, 7.0); 2]);
}

#[test]
fn a_large_file_reads_to_the_same_bits_and_lines_on_any_number_of_threads() {
    let mut random = fastrand::Rng::with_seed(1);
    let points: Vec<Point> =
        (0..90_000).map(|_| [(); 3].map(|()| random.f64() - 0.5).into()).collect();
    let text: String = points.iter().map(|p| format!("{},{},{}\r\n", p.x, p.y, p.z)).collect();
    for threads in [1, 3] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            assert!(read(&*text).unwrap().data.points() == points);
            assert_eq!(read(format!("{text}1,x,3\n{text}")).unwrap_err().line(), Some(90_001));
        });
    }
}
