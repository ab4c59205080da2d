//! Selig and Lednicer airfoils, with what people write around them.

use std::f64::consts::{PI, TAU};

use loftsman::read::{self, ErrorKind, Layout, Options, ReadError, Reading, Source};
use loftsman::{Point, Points};

/// A NACA four-digit section with a closed trailing edge, from the nose, in 16 points.
fn side(thickness: f64) -> Vec<Point> {
    let point = |index: u8| {
        let x = (1.0 - (PI * f64::from(index) / 15.0).cos()) / 2.0;
        let y = 0.2969 * x.sqrt() - x * (0.126 + x * (0.3516 - x * (0.2843 - 0.1036 * x)));
        Point::new(x, 5.0 * thickness * y, 0.0).map(|value| (value * 1e5).round() / 1e5)
    };
    (0..16).map(point).collect()
}

fn outline(thickness: f64) -> Vec<Point> {
    side(thickness).into_iter().rev().chain(side(-thickness).into_iter().skip(1)).collect()
}

fn lines(points: &[Point]) -> String {
    points.iter().map(|point| format!(" {:.5}  {:.5}\n", point.x, point.y)).collect()
}

fn read(text: &str) -> Result<Reading<Points>, ReadError> {
    read::points(Source::bytes("foil.dat", text), &Options::default())
}

#[test]
fn titles_bounds_and_notes_are_not_points() {
    let points = outline(0.12);
    let heads = [
        "",
        "NACA 0012\n",
        "0012\n",
        "63 412\n",
        "2412 airfoil\n",
        "74-130 WP2\n",
        "A\nB 1.5\nFrom TP-2890\n",
        "MSES\n-2.0 3.0 -2.5 3.5\n",
        "N12\n31\n",
        "x/c y/c\n",
    ];
    let tails = [
        "",
        "\nModif le 02/06/2013 .099999=1.0000\n",
        "26/10/2001\n",
        "Thickness 12.0\n",
        "\n2005 12\n",
        "modif\n0.00000 0.00102 -> 0.00001 0.00102\n",
        "Polar\n0 0.0 0.006\n2 0.22 0.007\n",
    ];
    for head in heads {
        for tail in tails {
            let text = format!("{head}{}{tail}", lines(&points));
            let reading = read(&text).unwrap_or_else(|error| panic!("{head:?} {tail:?}: {error}"));
            assert_eq!(reading.data.points(), points, "{head:?} {tail:?}");
            assert!(reading.description.starts_with("Selig airfoil"), "{}", reading.description);
        }
    }
}

#[test]
fn lednicer_sides_are_joined_in_seligs_order() {
    let (upper, lower) = (lines(&side(0.12)), lines(&side(-0.12)));
    for text in [
        format!("NACA 0012\n 16. 16.\n\n{upper}\n{lower}"),
        format!("16 16\n{upper}{lower}\nfrom a report of 1933\n"),
        format!("NACA 0012\n{upper}\n{lower}"),
        format!("NACA 0012\n16 15\n\n{upper}\n{}", lines(&side(-0.12)[1..])),
    ] {
        let reading = read(&text).unwrap();
        assert_eq!(reading.data.points(), outline(0.12), "{text}");
        assert!(reading.description.starts_with("Lednicer airfoil"));
        let sections =
            read::sections(Source::bytes("foil.dat", text), &Options::default()).unwrap();
        assert_eq!(sections.data, [reading.data]);
    }
    let error = read(&format!("NACA 0012\n16 17\n\n{upper}\n{lower}")).unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::Ragged, Some(2)));
}

#[test]
fn a_damaged_point_is_never_taken_for_a_title_or_a_note() {
    let sound = format!("NACA 0012\n{}", lines(&outline(0.12)));
    for line in 2..=32 {
        for damage in
            ["X ......", "X (0.0022)", "X 0.0O1", "X nan", "X", "X 0.1 0.2", "X abc", "l.0 0.001"]
        {
            let mut lines: Vec<String> = sound.lines().map(str::to_owned).collect();
            let x = lines[line - 1].split_whitespace().next().unwrap().to_owned();
            lines[line - 1] = damage.replace('X', &x);
            let error = read(&lines.join("\n")).expect_err(&format!("{damage} on line {line}"));
            assert_eq!(error.line(), Some(line), "{damage}: {error}");
        }
        if line > 2 {
            let mut lines: Vec<&str> = sound.lines().collect();
            lines.insert(line - 1, "oops");
            assert_eq!(read(&lines.join("\n")).unwrap_err().line(), Some(line));
            lines[line - 1] = "";
            assert_eq!(read(&lines.join("\n")).unwrap().data.points(), outline(0.12));
        }
    }
}

#[test]
fn a_thick_trailing_edge_stays_sharp_and_a_round_one_round() {
    let corners = |text: &str| {
        let curve =
            loftsman::fit::curve(&read(text).unwrap().data, &Default::default()).unwrap().shape;
        let [start, end] = curve.domain().map(|t| curve.derivative(t, 1));
        start.angle(&end).to_degrees()
    };
    // This wedge turns by about 117 degrees, which elsewhere would be a smooth seam.
    assert!(corners(&lines(&outline(0.5))) > 100.0);
    let on_ellipse = |index: u8| {
        let angle = TAU * f64::from(index % 24) / 24.0;
        Point::new(0.5 + 0.5 * angle.cos(), 0.1 * angle.sin(), 0.0)
    };
    assert!(
        corners(&format!("Ellipse\n{}", lines(&(0..=24).map(on_ellipse).collect::<Vec<_>>())))
            < 1e-3
    );
}

#[test]
fn a_blunt_trailing_edge_stays_open() {
    let points = &outline(0.4)[2..29];
    let reading = read(&format!("Flatback\n{}", lines(points))).unwrap();
    assert_eq!(reading.data.points(), points);
    assert!(reading.description.contains("open"), "{}", reading.description);
}

#[test]
fn the_layout_can_be_overruled() {
    let text = format!("16 16\n{}{}", lines(&side(0.12)), lines(&side(-0.12)));
    let count = |layout| {
        let mut options = Options::default();
        options.layout = Some(layout);
        read::points(Source::bytes("foil.dat", &*text), &options).map(|it| it.data.points().len())
    };
    assert_eq!(count(Layout::Points), Ok(33));
    assert_eq!(count(Layout::Lednicer), Ok(31));
    assert!(count(Layout::Matrix).unwrap_err().is_usage());
}
