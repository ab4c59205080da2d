//! A loft in the making: its surface, and the way from there to a valid solid.

use super::across::{LEAST_CREASE, Passage};
use super::align::Aligner;
use super::fitter::Sections;
use super::options::{Across, LoftOptions};
use super::remarks::{self, named, named_gaps};
use super::skin::{LARGEST_MISS, Skin};
use crate::brep::{Closing, Solid};
use crate::data::{Note, Point, Units, brief};
use crate::fit::{Closure, Fitted, Method, Options, Params};
use crate::model::ModelError;
use crate::model::solid::build;
use crate::nurbs::{Direction, Surface};

/// An overshoot gets a warning from this many slacks, which is 1% of the sections' size.
const NOTICEABLE: f64 = 5.0;

/// Narrowing gets a warning from this share: that of two sections turned by 32 degrees.
const NARROWING: f64 = 0.04;

/// The failures that each tighten one gap. After that every gap is tightened at once, since each
/// attempt costs a mesh.
const LOCAL_ATTEMPTS: usize = 12;

pub(super) struct Body {
    fitted: Fitted<Surface>,
    /// None for a scheme that does not pass through its sections.
    passage: Option<Passage>,
    across: Across,
    /// Whether the surface is no longer the scheme's own.
    tightened: bool,
}

impl Body {
    /// `tips` are the single points before and after the sections. `options` are those along them.
    pub fn new(
        sections: Sections,
        tips: [Option<Point>; 2],
        options: &Options,
        loft: &LoftOptions,
        aligner: Aligner,
    ) -> Result<Self, ModelError> {
        let Sections {
            sections,
            creases: marked,
            are_plain,
            conversion_bound,
            thickness,
            miss,
            overshoot,
            mut notes,
        } = sections;
        let [first, last] = tips.map(|tip| Vec::from_iter(tip.map(|_| false)));
        let mut creases = [&first[..], &marked, &last].concat();
        loft.creases.iter().for_each(|&at| creases[at] = true);
        let aligned = aligner.align(sections);
        notes.extend(remarks::on_matching(&aligned, first.len()));

        // Straight lines must join the sections themselves, which `trig` takes as control points.
        let is_trig = matches!(options.method, Method::Trig(_));
        let replaces_scheme = is_trig && loft.across == Across::Ruled;
        let mut options = Options {
            method: if replaces_scheme { Method::Cubic } else { options.method.clone() },
            params: options.params.filter(|&params| params != Params::X),
            closure: Closure::Auto,
            closure_u: if aligner.is_loop { Closure::Closed } else { options.closure_u },
            find_corners: false,
            ..options.clone()
        };
        let skin = Skin { aligned: &aligned, tips, creases: &creases, options: &options };
        let mut fitted = match (are_plain && !replaces_scheme).then(|| skin.as_grid()).flatten() {
            Some(fitted) => fitted,
            None => {
                // The sections, their common knots and the way across share the tolerance.
                let spare =
                    options.tolerance.map(|whole| (whole - conversion_bound).max(whole / 4.0));
                // The two sides of a thin part must not be moved through each other.
                let spare = spare.map(|spare| thickness.map_or(spare, |own| spare.min(own / 8.0)));
                options.tolerance =
                    spare.map(
                        |spare| if is_trig || conversion_bound > 0.0 { spare / 2.0 } else { spare },
                    );
                let mut fitted =
                    Skin { aligned: &aligned, tips, creases: &creases, options: &options }
                        .resampled()?;
                fitted.conversion_bound += conversion_bound;
                fitted
            }
        };
        fitted.notes.splice(0..0, notes);
        let misses = fitted.figures.iter_mut().filter(|(name, _)| *name == LARGEST_MISS);
        misses.for_each(|(_, own)| *own = own.max(miss));

        let surface = &fitted.shape;
        let passage = (surface.weights().is_none() && (!is_trig || replaces_scheme)).then(|| {
            let kept = (0..surface.parameters[0].len())
                .map(|row| creases[fitted.kept[0].input_index(row)]);
            let least_crease = options.corners.map_or(0.0, f64::to_radians).max(LEAST_CREASE);
            Passage::new(surface.clone(), kept.collect(), least_crease)
        });
        let mut body = Self { fitted, passage, across: loft.across, tightened: false };
        body.cross(overshoot);
        body.warn();
        Ok(body)
    }

    /// Takes the way across that was asked for. `overshoot` is that along the worst section.
    fn cross(&mut self, overshoot: (usize, f64)) {
        let Some(passage) = &mut self.passage else { return };
        match self.across {
            Across::Auto => {
                passage.preserved().into_iter().for_each(|surface| self.replace(surface))
            }
            Across::Ruled => self.fitted.shape = passage.ruled(),
            Across::Smooth => {
                let strays = passage.strays.clone();
                let gaps = self.gaps(|gap| strays[gap].slacks > NOTICEABLE);
                let (place, distance) = match gaps.is_empty() {
                    true => (format!("along {}", named(&[overshoot.0])), overshoot.1),
                    false => (
                        named_gaps(&gaps),
                        strays.iter().map(|own| own.distance).fold(0.0, f64::max),
                    ),
                };
                self.fitted.notes.extend((distance > 0.0).then(|| {
                    Note::warning(format!(
                        "the loft overshoots by up to {} {place}, which its points do not imply; `across = auto` keeps their shape",
                        brief(distance)
                    ))
                }));
            }
        }
    }

    /// Warns of sections that no way across can join well.
    fn warn(&mut self) {
        let Some(passage) = &self.passage else { return };
        let narrowings = passage.narrowings(&self.fitted.shape);
        let narrow = self.gaps(|gap| narrowings[gap] > NARROWING && self.across != Across::Ruled);
        let reversals = passage.reversals.iter().map(|&site| self.fitted.kept[0].input_index(site));
        let reversals: Vec<usize> = reversals.collect();
        let twins = self.gaps(|gap| passage.is_sliver(gap) && self.across != Across::Ruled);
        let warnings = [
            twins.first().map(|[a, b]| format!(
                "sections {0} and {1} nearly coincide, which may leave a kink; leave one out, or give `crease_at = {0},{1}` if a step is meant",
                a + 1,
                b + 1
            )),
            reversals.first().map(|first| format!(
                "the loft doubles back at {}; check the order of the sections, or give `crease_at = {}` if a fold is meant",
                named(&reversals),
                first + 1
            )),
            (!narrow.is_empty()).then(|| format!(
                "the loft narrows by {:.0}% {}, because those sections are turned far against each other; add sections between them, or give `across = ruled` if that is meant",
                100.0 * narrowings.iter().copied().fold(0.0, f64::max),
                named_gaps(&narrow)
            )),
        ];
        self.fitted.notes.extend(warnings.into_iter().flatten().map(Note::warning));
    }

    fn replace(&mut self, surface: Surface) {
        (self.fitted.shape, self.tightened) = (surface, true);
    }

    /// The two sections of each gap for which `holds`, by their places in the input.
    fn gaps(&self, holds: impl Fn(usize) -> bool) -> Vec<[usize; 2]> {
        let Some(lines) = self.passage.as_ref().map(Passage::lines) else { return Vec::new() };
        let ends = (0..lines.gaps()).filter(|&gap| holds(gap)).map(|gap| lines.ends(gap));
        ends.map(|sites| sites.map(|site| self.fitted.kept[0].input_index(site))).collect()
    }

    /// The surface, with notes on where it was tightened.
    pub fn finish(mut self) -> Fitted<Surface> {
        if self.tightened || self.across == Across::Ruled {
            self.fitted.corners =
                Direction::BOTH.iter().map(|&k| self.fitted.shape.crease_count(k)).sum();
        }
        let Some(passage) = self.passage.as_ref().filter(|_| self.tightened) else {
            return self.fitted;
        };
        let (gaps, strays) = (passage.gaps(), &passage.strays);
        let is_ruled = |gap: usize| gaps[gap].is_ruled() || self.fitted.shape.degree()[0] == 1;
        let is_tight = |gap: usize| gaps[gap] != Default::default() || strays[gap].slacks > 1.0;
        let (ruled, mut tight) =
            (self.gaps(is_ruled), self.gaps(|gap| is_tight(gap) && !is_ruled(gap)));
        if ruled.is_empty() && tight.is_empty() {
            tight = self.gaps(|_| true);
        }
        let new =
            passage.new_creases().into_iter().map(|site| self.fitted.kept[0].input_index(site));
        let new: Vec<usize> = new.collect();
        let notes = [
            (!tight.is_empty()).then(|| {
                format!(
                    "tightened the loft {}, to keep the shape of the sections",
                    named_gaps(&tight)
                )
            }),
            (!ruled.is_empty()).then(|| {
                format!(
                    "tightened the loft to straight lines {}, since no curve would do",
                    named_gaps(&ruled)
                )
            }),
            (!new.is_empty()).then(|| {
                format!("made a crease along {}, which no smooth surface follows", named(&new))
            }),
        ];
        self.fitted.notes.extend(notes.into_iter().flatten().map(Note::info));
        self.fitted.continuity = self.fitted.continuity.min(2);
        self.fitted
    }

    /// The solid, after tightening the loft for as long as the validator refuses it.
    pub fn close(mut self, units: Units) -> Result<Fitted<Solid>, Refusal> {
        let cap =
            |surface: &Surface| build(vec![surface.clone().into()], Closing::Cap, None, units);
        if let Some(near) = self.passage.as_ref().and_then(Passage::covered_end) {
            let why = "the section next to an end lies inside it and in its plane, where the lid would cover it; loft a hole as a body of its own";
            return Err(self.refusal(ModelError::NotSolid { near, why }));
        }
        let mut error = match cap(&self.fitted.shape) {
            Ok(solid) => return Ok(self.finish_as(solid)),
            Err(error) => error,
        };
        let Some(passage) = self.passage.as_ref().filter(|_| self.across == Across::Auto) else {
            return Err(self.refusal(error));
        };
        let ruled_surface = passage.ruled();
        let ruled = cap(&ruled_surface).map_err(|error| self.refusal(error))?;
        for attempt in 0.. {
            let (Some(passage), Some(near)) = (&mut self.passage, error.near()) else { break };
            let (gap, count) = (passage.gap_near(near), passage.gaps().len());
            // Limiting the slopes is the first step, and may be all that is needed.
            let went_on = !self.tightened
                || attempt < LOCAL_ATTEMPTS && passage.tighten(gap)
                || (0..count).filter(|&gap| passage.tighten(gap)).count() > 0;
            if !went_on {
                break;
            }
            let surface = passage.surface();
            self.replace(surface);
            match cap(&self.fitted.shape) {
                Ok(solid) => return Ok(self.finish_as(solid)),
                Err(next) => error = next,
            }
        }
        self.replace(ruled_surface);
        Ok(self.finish_as(ruled))
    }

    fn finish_as(self, solid: Solid) -> Fitted<Solid> {
        let mut fitted = self.finish().map(|_| solid);
        fitted.notes.extend_from_slice(fitted.shape.notes());
        fitted
    }

    fn refusal(&self, error: ModelError) -> Refusal {
        let gap =
            self.passage.as_ref().zip(error.near()).map(|(passage, near)| passage.gap_near(near));
        Refusal {
            sections: self.gaps(|own| Some(own) == gap).pop(),
            error,
            notes: self.fitted.notes.clone(),
        }
    }
}

/// Why a loft is no solid.
pub(super) struct Refusal {
    pub error: ModelError,
    /// The sections on each side of the fault.
    pub sections: Option<[usize; 2]>,
    /// What the loft had to say before it failed.
    pub notes: Vec<Note>,
}
