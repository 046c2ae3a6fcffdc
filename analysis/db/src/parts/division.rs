//! The parts of each system of a unit.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use mobilens_model::{Model, PartId, Partition, Table};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// How the systems of a unit are divided.
pub struct Division {
    /// Each once: parts that are equal, in one system or in several, are analysed as one.
    pub models: Vec<PartModel>,
    pub systems: Vec<Arc<Layout>>,
}

/// The parts of one system.
pub struct Layout {
    pub partition: Partition,
    /// For each part, its position in [`Division::models`].
    pub models: Table<PartId, usize>,
}

/// A model that is cheap to copy and to hash.
#[derive(Clone, PartialEq, Eq)]
pub struct PartModel {
    hash: u64,
    model: Arc<Model>,
}

impl Division {
    pub fn of<'a>(systems: impl Iterator<Item = &'a Model>) -> Self {
        let (mut models, mut positions) = (Vec::new(), FxHashMap::default());
        let layout = |system: &Model| {
            let mut parts = Table::default();
            let partition = system.split(|model| {
                let part = PartModel { hash: FxBuildHasher.hash_one(&model), model: Arc::new(model) };
                parts.push(*positions.entry(part).or_insert_with_key(|part| {
                    models.push(part.clone());
                    models.len() - 1
                }));
            });
            Arc::new(Layout { partition, models: parts })
        };
        let systems = systems.map(layout).collect();
        Self { models, systems }
    }
}

impl std::ops::Deref for PartModel {
    type Target = Model;

    fn deref(&self) -> &Model {
        &self.model
    }
}

impl Hash for PartModel {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}
