//! Turns the loose surfaces of a model into solids.

use crate::brep::{Closing, Solid};
use crate::data::Note;
use crate::model::{Model, ModelError};
use std::sync::Arc;

impl Model {
    /// Closes the model's surfaces into solids, as [`Solid::new`] does. Without a `closing`, those
    /// that are closed already become solids, and the others stay. The notes say what was changed,
    /// and why a closed surface stays a sheet. After an error the model has no loose surfaces.
    pub fn close(
        &mut self,
        closing: Option<Closing>,
        tolerance: Option<f64>,
    ) -> Result<Vec<Note>, ModelError> {
        let (mut notes, first) = (Vec::new(), self.solids.len());
        for surface in std::mem::take(&mut self.surfaces).into_iter().map(Arc::new) {
            let solid = |closing| Solid::new(Arc::clone(&surface), closing, tolerance);
            match closing {
                Some(closing) => self.solids.push(solid(closing)?),
                None => match surface.is_watertight().then(|| solid(Closing::Cap)) {
                    Some(Ok(solid)) => self.solids.push(solid),
                    refusal => {
                        notes.extend(refusal.and_then(Result::err).map(|why| {
                            Note::warning(format!(
                                "the surface is closed, but stays a sheet: {why}"
                            ))
                        }));
                        self.surfaces.push(Arc::unwrap_or_clone(surface));
                    }
                },
            }
        }
        notes.extend(self.solids[first..].iter().flat_map(Solid::notes).cloned());
        Ok(notes)
    }
}
