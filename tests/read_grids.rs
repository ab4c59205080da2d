//! Grids: rows of points, lattices, height matrices, rasters and Plot3D, and filling their holes.

use loftsman::data::Column;
use loftsman::read::{self, ErrorKind, Fill, Layout, Options, ReadError, Reading, Source};
use loftsman::{Grid, Point};

fn read_with(text: &str, set: impl FnOnce(&mut Options)) -> Result<Reading<Vec<Grid>>, ReadError> {
    let mut options = Options::default();
    set(&mut options);
    read::grids(Source::bytes("in.txt", text), &options)
}

fn read(text: &str) -> Result<Reading<Vec<Grid>>, ReadError> {
    read_with(text, |_| {})
}

#[track_caller]
fn grids(text: &str) -> Vec<Grid> {
    read(text).unwrap_or_else(|error| panic!("{text}\n{error}")).data
}

fn from_fn(xs: &[f64], ys: &[f64], z: impl Fn(f64, f64) -> f64) -> Grid {
    let cells = (0..ys.len()).flat_map(|i| (0..xs.len()).map(move |j| (i as f64, j as f64)));
    Grid::from_heights(xs, ys, &cells.map(|(i, j)| z(i, j)).collect::<Vec<_>>()).unwrap()
}

fn steps(count: usize, step: f64) -> Vec<f64> {
    (0..count).map(|index| index as f64 * step).collect()
}

/// The heights of a grid, each row led by `label(row)`.
fn matrix(grid: &Grid, separator: &str, label: impl Fn(usize) -> String) -> String {
    let row = |(index, row): (usize, &[Point])| {
        let cells: Vec<String> = row.iter().map(|point| point.z.to_string()).collect();
        format!("{}{}\n", label(index), cells.join(separator))
    };
    grid.points().chunks(grid.size()[1]).enumerate().map(row).collect()
}

fn listed(points: &[Point]) -> String {
    points.iter().map(|point| format!("{} {} {}\n", point.x, point.y, point.z)).collect()
}

fn in_rows(grid: &Grid, gap: &str) -> String {
    grid.points().chunks(grid.size()[1]).map(listed).collect::<Vec<_>>().join(gap)
}

const SHAPES: [fn(f64, f64) -> f64; 4] = [
    |i, j| 10.0 + 3.0 * (0.7 * i).sin() * (0.9 * j).cos(),
    |i, j| i + j,
    |i, j| i * j + 0.5,
    |i, j| (0.5 * i).sin() + 0.3 * j * j,
];

#[test]
fn matrices_as_programs_write_them() {
    for shape in SHAPES {
        let grid = from_fn(&steps(5, 1.0), &steps(6, 1.0), shape);
        let bare = |separator| matrix(&grid, separator, |_| String::new());
        let spaced = from_fn(&steps(5, 2.0), &steps(6, 3.0), shape);
        for text in [
            bare(" "),
            format!(
                "# Created by Octave\n# name: Z\n# type: matrix\n# rows: 6\n# columns: 5\n{}\n\n",
                bare(" ")
            ),
            format!("6 5\n{}", bare("\t")),
            format!("Survey,,,,\nV1,V2,V3,V4,V5\n{}", bare(",").replace('\n', ",\n")),
            format!("0,1,2,3,4\n{}", bare(",")),
            matrix(&grid, ",", |row| format!("{row},")),
            format!(",0,1,2,3,4\n{}", matrix(&grid, ",", |row| format!("{row},"))),
            format!("   0 1 2 3 4\n{}", matrix(&grid, " ", |row| format!("{row} "))),
            format!(
                "\"\";\"V1\";\"V2\";\"V3\";\"V4\";\"V5\"\n{}",
                matrix(&grid, ";", |row| format!("\"{}\";", row + 1)).replace('.', ",")
            ),
            format!(
                "\"V1\" \"V2\" \"V3\" \"V4\" \"V5\"\n{}",
                matrix(&grid, " ", |row| format!("\"{}\" ", row + 1))
            ),
            format!("name,a,b,c,d,e\n{}", matrix(&grid, ",", |row| format!("r{row},"))),
            format!(
                "[{}]",
                matrix(&grid, ",", |_| "[".into()).replace('\n', "],").trim_end_matches(',')
            ),
        ] {
            assert_eq!(grids(&text), std::slice::from_ref(&grid), "{text}");
            let reading = read_with(&text, |options| options.spacing = Some([2.0, 3.0])).unwrap();
            assert_eq!(reading.data, std::slice::from_ref(&spaced), "{text}");
        }
    }
}

#[test]
fn axis_labels_are_coordinates() {
    let (xs, ys) = ([-5.0, 10.0, 20.0, 35.0, 80.0], [90.0, 70.0, 60.0, 50.0, 45.0, 40.0]);
    for shape in SHAPES {
        let grid = from_fn(&xs, &ys, shape);
        for corner in [",", "y\\x,", "0,", "5,", "NaN,", ""] {
            let text = format!(
                "{corner}-5,10,20,35,80\n{}",
                matrix(&grid, ",", |row| format!("{},", ys[row]))
            );
            assert_eq!(grids(&text), std::slice::from_ref(&grid), "{text}");
            assert!(
                read_with(&text, |options| options.spacing = Some([1.0; 2]))
                    .unwrap_err()
                    .is_usage()
            );
        }
    }
}

#[test]
fn an_unmarked_row_of_labels_is_never_read_in_silence() {
    let grid = from_fn(&[0.0, 10.0, 20.0, 30.0, 40.0], &steps(6, 1.0), SHAPES[0]);
    let heights = matrix(&grid, " ", |_| String::new());
    let even = read(&format!("0 10 20 30 40\n{heights}")).unwrap();
    assert_eq!(even.data, [grid]);
    assert!(even.notes[0].is_warning());
    let uneven = format!("0 10 25 30 90\n{heights}");
    assert_eq!(read(&uneven).unwrap_err().kind(), ErrorKind::Ambiguous);
    let size = |layout| {
        read_with(&uneven, |options| options.layout = Some(layout)).unwrap().data[0].size()
    };
    assert_eq!([size(Layout::MatrixX), size(Layout::BareMatrix)], [[6, 5], [7, 5]]);
}

#[test]
fn random_heights_are_not_taken_for_labels() {
    let mut random = fastrand::Rng::with_seed(2);
    for case in 0..2000 {
        let (rows, columns) = (random.usize(5..14), random.usize(5..14));
        let [a, b, c, d, noise] = [(); 5].map(|()| 2.0 * random.f64() - 1.0);
        let smooth = |i: f64, j: f64| 20.0 * (0.5 * (a * i + b * j) + 3.0 * c).sin() + d * i * j;
        let mut heights: Vec<f64> = from_fn(&steps(columns, 1.0), &steps(rows, 1.0), smooth)
            .points()
            .iter()
            .map(|p| p.z)
            .collect();
        heights.iter_mut().for_each(|z| *z += f64::from(case % 3) * 5.0 * noise * random.f64());
        let grid = Grid::from_heights(&steps(columns, 1.0), &steps(rows, 1.0), &heights).unwrap();
        let text = matrix(&grid, " ", |_| String::new());
        assert_eq!(grids(&text), [grid], "{text}");
    }
}

fn twisted(rows: usize, columns: usize) -> Grid {
    let point = |index: usize| {
        let (i, j) = ((index / columns) as f64, (index % columns) as f64);
        Point::new(j.cos() * (2.0 + i), j.sin() * (2.0 + i), 0.25 + i + 0.1 * j)
    };
    Grid::new(rows, columns, (0..rows * columns).map(point)).unwrap()
}

#[test]
fn rows_patches_and_flat_lists() {
    let (first, second) = (twisted(3, 4), twisted(2, 5));
    for gap in ["\n", "\n\n", "# row\n", "\n# row\n\n"] {
        assert_eq!(grids(&in_rows(&first, gap)), std::slice::from_ref(&first), "{gap:?}");
    }
    let split = in_rows(&first, "\n").replacen('\n', "\n\n", 1);
    assert_eq!(grids(&split), std::slice::from_ref(&first));
    let both = format!("{}\n\n# Surface 1\n{}", in_rows(&first, "\n"), in_rows(&second, "\n"));
    assert_eq!(grids(&both), [first.clone(), second]);
    let flat = listed(first.points());
    assert!(read(&flat).unwrap_err().to_string().contains("`grid"));
    assert_eq!(read_with(&flat, |options| options.grid = Some([3, 4])).unwrap().data, [first]);
    for size in [[4, 4], [usize::MAX, 2]] {
        assert_eq!(
            read_with(&flat, |options| options.grid = Some(size)).unwrap_err().kind(),
            ErrorKind::Ragged
        );
    }
    let json =
        grids("[[[[0,0,0],[1,0,0]],[[0,1,0],[1,1,1]]], [[[0,0,5],[1,0,5]],[[0,1,5],[1,1,6]]]]");
    assert_eq!(json.iter().map(|grid| grid.points()[3].z).collect::<Vec<_>>(), [1.0, 6.0]);
}

#[test]
fn a_lattice_may_come_in_any_order() {
    let grid = from_fn(&[0.0, 1.0, 2.5, 7.0], &[-1.0, 0.3, 4.0], SHAPES[0]);
    let mut points = grid.points().to_vec();
    fastrand::Rng::with_seed(3).shuffle(&mut points);
    let stray_gap = format!("{}\n{}", listed(&points[..6]), listed(&points[6..]));
    for text in [listed(&points), format!("x y depth\n{}", listed(&points)), stray_gap] {
        assert_eq!(grids(&text), std::slice::from_ref(&grid), "{text}");
    }
    let rounded = listed(&points).replacen(" 0.3 ", " 0.30000000000000004 ", 2);
    assert_eq!(grids(&rounded), std::slice::from_ref(&grid));
    let regions: String =
        points.iter().map(|p| format!("{},{},{},{}\n", p.z, p.z, p.y, p.x)).collect();
    let heights: Vec<f64> = grid.points().iter().map(|point| point.z).collect();
    assert_eq!(grids(&format!("dz,z,y,x\n{regions}"))[0].column(Column::Dz), Some(&heights[..]));

    let lacking = listed(&grid.points()[1..]);
    assert_eq!(read(&lacking).unwrap_err().kind(), ErrorKind::NoData);
    let filled = read_with(&lacking, |options| options.fill = Some(Fill::Value(10.0))).unwrap();
    assert_eq!(filled.data, [grid]);
}

const RASTER: &str = "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\nNODATA_value -9999\n1.5 2 3\n4 5 6\n";

#[test]
fn rasters_give_cell_centres_from_the_north() {
    let heights = [1.5, 2.0, 3.0, 4.0, 5.0, 6.0];
    let expected = [Grid::from_heights(&[105.0, 115.0, 125.0], &[215.0, 205.0], &heights).unwrap()];
    for text in [
        RASTER.to_owned(),
        RASTER.to_uppercase().replace('\n', " \r\n").replace('.', ","),
        RASTER.replace("corner 100", "center 105").replace("corner 200", "center 205"),
        RASTER.replace("cellsize 10", "dx\t10\ndy\t10").replace("NODATA_value -9999\n", ""),
        RASTER.replace(" 3\n4 5 ", "\n3 4\n5 "),
    ] {
        assert_eq!(grids(&text), expected, "{text}");
    }
    assert!(read_with(RASTER, |options| options.spacing = Some([1.0; 2])).unwrap_err().is_usage());
}

#[test]
fn cells_without_data_are_counted_or_filled() {
    for (text, line) in [
        (RASTER.replace("4 5", "-9999 -9999.0"), 8),
        (RASTER.replace("-9999", "nan").replace("4 5", "nan NaN"), 8),
        (
            RASTER
                .replace("-9999", "-3.40282346639e+38")
                .replace("4 5", "-3.4028235e+38 -3.402823e38"),
            8,
        ),
        ("1.5,2,3\nNA,,6\n".to_owned(), 2),
    ] {
        let error = read(&text).unwrap_err();
        assert_eq!((error.kind(), error.line()), (ErrorKind::NoData, Some(line)), "{error}");
        assert!(
            error.to_string().contains("2 of 6 cells")
                && error.to_string().contains("`fill = smooth`")
        );
        let filled = read_with(&text, |options| options.fill = "-7".parse().ok()).unwrap().data;
        let heights: Vec<f64> = filled[0].points().iter().map(|point| point.z).collect();
        assert_eq!(heights, [1.5, 2.0, 3.0, -7.0, -7.0, 6.0]);
    }
    let fills: Vec<Fill> =
        ["smooth", "-5", "2.5", "3"].iter().map(|text| text.parse().unwrap()).collect();
    assert_eq!(fills, [Fill::Smooth, Fill::Value(-5.0), Fill::Value(2.5), Fill::Value(3.0)]);
    assert!("nan".parse::<Fill>().unwrap_err().is_usage());
}

/// The true and the filled heights of a 90 x 70 grid with holes.
fn filled(z: impl Fn(f64, f64) -> f64, is_hole: impl Fn(f64, f64) -> bool) -> Vec<(f64, f64)> {
    let whole = from_fn(&steps(70, 1.0), &steps(90, 1.0), z);
    let cell = |p: &Point| if is_hole(p.y, p.x) { "NaN".to_owned() } else { p.z.to_string() };
    let row = |row: &[Point]| row.iter().map(cell).collect::<Vec<_>>().join(" ") + "\n";
    let text: String = whole.points().chunks(70).map(row).collect();
    let grid =
        read_with(&text, |options| options.fill = Some(Fill::Smooth)).unwrap().data.remove(0);
    for (truth, point) in whole.points().iter().zip(grid.points()) {
        assert!(is_hole(point.y, point.x) || truth == point, "data moved at {point}");
    }
    whole.points().iter().zip(grid.points()).map(|(truth, point)| (truth.z, point.z)).collect()
}

#[test]
fn smooth_filling_restores_planes_and_cubics_and_does_not_run_away() {
    let worst =
        |pairs: Vec<(f64, f64)>| pairs.iter().map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    let saddle = |i: f64, j: f64| 1000.0 + 2.0 * i - j + 0.01 * (i * i - j * j);
    assert!(worst(filled(saddle, |i, j| (i - 45.0).hypot(j - 35.0) < 31.0)) < 1e-6);
    let cubic = |i: f64, j: f64| 1e-3 * (i * i * j - 2.0 * j * j * j) - 0.1 * (i - 40.0).powi(2);
    assert!(
        worst(filled(cubic, |i, j| (i - 40.0).hypot(j - 30.0) < 6.0 || i == 70.0 && j == 9.0))
            < 1e-6
    );
    let island = filled(|i, _| i, |i, j| (i - 45.0).abs() > 5.0 || (j - 35.0).abs() > 5.0);
    assert!(island.iter().all(|(_, z)| (40.0..=50.0).contains(z)));
    assert!(filled(|_, _| 3.0, |i, j| i + j > 0.0).iter().all(|(_, z)| *z == 3.0));
}

#[test]
fn plot3d_is_known_by_its_sizes_however_it_is_wrapped() {
    let blocks = [twisted(3, 4), twisted(2, 5)];
    let file = |header: &str, blocks: &[Grid], per_line: usize, blanking: &str| {
        let block = |grid: &Grid| {
            let axis = |axis| {
                grid.points().iter().map(move |p| format!("{:.17E}", p[axis]).replace('E', "D"))
            };
            let words: Vec<String> = (0..3).flat_map(axis).collect();
            let lines: String = words.chunks(per_line).map(|line| line.join(" ") + "\n").collect();
            lines + &blanking.replace('N', &grid.points().len().to_string())
        };
        format!("{header}\n{}", blocks.iter().map(block).collect::<String>())
    };
    for per_line in [1, 3, 4, 99] {
        for (header, blanking) in [("2\n4 3 1 5 2 1", ""), (" 2\n4,1,3\n1,5,2", "N*1\n")] {
            assert_eq!(grids(&file(header, &blocks, per_line, blanking)), blocks);
        }
        let single = file("4 3 1", &blocks[..1], per_line, "");
        assert_eq!(grids(&single), blocks[..1]);
        assert!(read::points(Source::bytes("in", single), &Options::default()).is_err());
        let short = read(&file("2\n4 3 1 5 3 1", &blocks, per_line, "")).unwrap_err();
        assert!(short.to_string().contains("81 numbers, and 66 follow"), "{short}");
    }
}

#[test]
fn faults_have_their_kind_and_line() {
    for (text, kind, line) in [
        ("1 2 3 4 5\n1 2 3 4\n1 2 3 4 5\n", ErrorKind::Ragged, Some(2)),
        ("1 2 3 4\n1 2 3 4 5\n1 2 3 4 5\n", ErrorKind::Ragged, Some(1)),
        ("5 2 3 4\n1 2 3O 4\n1 2 3 4\n", ErrorKind::Value, Some(2)),
        ("5 2 3 4\n1 2 3 4\n1 2 inf 4\n", ErrorKind::Value, Some(3)),
        ("0 0 0\n1 0 0\n\n0 1 0\n1 1 0\n2 1 0\n\n0 2 0\n1 2 0\n", ErrorKind::Ragged, Some(4)),
        ("0 0 1\n1 0 1\n0 1 1\n1 1 1\n1 0 2\n", ErrorKind::Ambiguous, Some(5)),
        ("0 0 1 9\n1 0 1 9\n0 1 1 9\n1 1 1 9\n0 2 1 9\n1 2 1 9\n", ErrorKind::Ambiguous, Some(1)),
        ("5 2 3 4\n", ErrorKind::TooFew, None),
        ("x y\n0 0\n1 0\n0 1\n1 1\n", ErrorKind::Layout, Some(2)),
        (&RASTER.replace("4 5 6", "4 5"), ErrorKind::Ragged, Some(8)),
        (&RASTER.replace("4 5 6", "4 x 6"), ErrorKind::Value, Some(8)),
        (&RASTER.replace("cellsize 10", "cellsize 0"), ErrorKind::Value, Some(5)),
        (&RASTER.replace("cellsize 10\n", ""), ErrorKind::Layout, None),
        (&RASTER.replace("nrows 2", "nrows 50000000"), ErrorKind::Ragged, Some(2)),
        (&RASTER.replace("nrows 2", "nrows 2000000000"), ErrorKind::Limit, Some(2)),
        ("1\n2000000000 2000000000 1\n0 0 0\n", ErrorKind::Limit, Some(2)),
        ("1\n14000 14000 1\n588000000*0.0\n", ErrorKind::Ragged, Some(2)),
        (&format!("1\n2 2 2\n{}", "0.5 ".repeat(24)), ErrorKind::Layout, Some(2)),
    ] {
        let error = read(text).expect_err(text);
        assert_eq!((error.kind(), error.line()), (kind, line), "{text}\n{error}");
    }
}
