//! Turns the loose surfaces of a model into solids, sewing those that share their sides.

use super::{build, slivers, stitch::stitch};
use crate::brep::{Closing, Sewing, Solid};
use crate::data::{Bounds, Note, brief};
use crate::model::{Model, ModelError};
use crate::nurbs::Surface;
use std::sync::Arc;

/// Surfaces that are joined by their sides, and whether they leave no open edge.
struct Group {
    members: Vec<usize>,
    is_closed: bool,
}

impl Model {
    /// Closes the model's surfaces into solids, as [`Solid::new`] does. Without a `closing`, those
    /// that are closed already become solids, and the others stay.
    ///
    /// Patches that share their sides, or were fitted to the same points along them, become one
    /// solid or one sheet. Only `Thicken` takes each patch alone.
    ///
    /// The notes say what was changed, and why a closed surface stays a sheet. After an error the
    /// model has no loose surfaces.
    pub fn close(
        &mut self,
        closing: Option<Closing>,
        tolerance: Option<f64>,
    ) -> Result<Vec<Note>, ModelError> {
        let (mut notes, first) = (Vec::new(), self.solids.len());
        let fitted: Vec<Arc<Surface>> =
            std::mem::take(&mut self.surfaces).into_iter().map(Arc::new).collect();
        let mut patches = fitted.clone();
        let may_join = patches.len() > 1 && !matches!(closing, Some(Closing::Thicken(_)));
        let mut moved = 0.0;
        if may_join {
            let bounds = Bounds::around(patches.iter().map(|patch| patch.bounds()));
            moved = stitch(&mut patches, slivers::resolution(&bounds, self.units));
        }
        let (mut sheets, mut sewn) = (Vec::new(), 0);
        for Group { members, is_closed } in groups(&patches, may_join) {
            let own: Vec<Arc<Surface>> =
                members.iter().map(|&at| Arc::clone(&patches[at])).collect();
            let solid = |surfaces, closing| build(surfaces, closing, tolerance, self.units);
            match (
                closing.or(is_closed.then_some(Closing::Cap)).map(|how| solid(own.clone(), how)),
                closing,
            ) {
                (Some(Ok(solid)), _) => self.solids.push(solid),
                // Bodies that only touch along an edge are closed one by one.
                (Some(Err(error)), Some(closing)) if members.len() > 1 => {
                    let apart =
                        members.iter().map(|&at| solid(vec![Arc::clone(&fitted[at])], closing));
                    self.solids.extend(apart.collect::<Result<Vec<_>, _>>().map_err(|_| error)?);
                    notes.push(Note::warning(format!(
                        "{} patches share sides but make no solid together, so each is closed by itself",
                        members.len()
                    )));
                    continue;
                }
                (Some(Err(error)), Some(_)) => return Err(error),
                (refusal, _) => {
                    let why = refusal.and_then(Result::err);
                    notes.extend(why.map(|why| {
                        Note::warning(format!("the surface is closed, but stays a sheet: {why}"))
                    }));
                    sheets.extend(&members);
                }
            }
            sewn += if members.len() > 1 { members.len() } else { 0 };
        }
        drop(fitted);
        sheets.sort_unstable();
        let kept =
            patches.into_iter().enumerate().filter(|(at, _)| sheets.binary_search(at).is_ok());
        self.surfaces = kept.map(|(_, patch)| Arc::unwrap_or_clone(patch)).collect();
        if sewn > 0 || moved > 0.0 {
            let change =
                format!("; between their points, sides moved by at most {} to meet", brief(moved));
            notes.push(Note::info(format!(
                "sewed {sewn} patches that share their sides{}",
                if moved > 0.0 { &change } else { "" }
            )));
        }
        notes.extend(self.solids[first..].iter().flat_map(Solid::notes).cloned());
        Ok(notes)
    }
}

fn groups(patches: &[Arc<Surface>], may_join: bool) -> Vec<Group> {
    let alone = |at: usize| Group { members: vec![at], is_closed: patches[at].is_watertight() };
    let Some(sewing) = may_join.then(|| Sewing::of(patches).ok()).flatten() else {
        return (0..patches.len()).map(alone).collect();
    };
    let users = sewing.shell.users();
    let group = |(members, faces): (Vec<usize>, Vec<usize>)| match members[..] {
        [only] => alone(only),
        _ => {
            let mut trims = faces.iter().flat_map(|&face| sewing.shell.faces[face].trims());
            Group { members, is_closed: trims.all(|trim| users[trim.edge].len() == 2) }
        }
    };
    sewing.groups(patches.len()).into_iter().map(group).collect()
}
