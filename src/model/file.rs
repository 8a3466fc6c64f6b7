//! A STEP file: the library's way in.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use part21::{Document, Fault, FileSet, Instance};

use super::assembly::Archive;
use super::integrator::{Integrator, PropertyCache};
use crate::model::{BodyId, Geometry, Model, Reader, RecentLists, Units, fault_of};
use crate::support::Unread;
use crate::support::limits::Limits;
use crate::support::progress::Progress;
use kernel::integrals::Settings;

/// A STEP file that has been read. Its shapes are built and measured when they are first needed.
///
/// ```
/// let file = stepproof::StepFile::open("examples/assembly.stp")?;
/// assert!(file.document().len() > 100);
/// # Ok::<(), stepproof::ReadError>(())
/// ```
pub struct StepFile {
    path: Option<PathBuf>,
    /// The other members, if this is the root of an archive.
    archive: Option<Arc<Archive>>,
    manifest: Option<String>,
    search: Vec<PathBuf>,
    limits: Limits,
    document: Document,
    model: OnceLock<Model>,
    properties: OnceLock<PropertyCache>,
    recent_lists: RecentLists,
    progress: Arc<Progress>,
}

fn reading_limits(limits: &Limits) -> part21::Limits {
    let mut reading = part21::Limits::default();
    (reading.file_size, reading.inflated_size, reading.nesting) =
        (limits.file_size, limits.inflated_size, limits.nesting);
    reading
}

impl StepFile {
    /// Reads a file, which may be compressed with gzip or zip.
    ///
    /// A zip archive of several STEP files stands for its root, whose references lead to the others.
    /// It is an error if there is no one root.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, part21::Error> {
        Self::open_with(path, &Limits::default())
    }

    /// Reads a file within the given limits, which also hold for all later work on it.
    pub fn open_with(path: impl AsRef<Path>, limits: &Limits) -> Result<Self, part21::Error> {
        let set = FileSet::read(&path, &schemas::DICTIONARY, &reading_limits(limits))?;
        Ok(Self { path: Some(path.as_ref().into()), ..Self::root_of(set, limits)? })
    }

    /// Reads a file that is in memory. It has no folder of its own to look for other files in.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self, part21::Error> {
        Self::from_bytes_with(bytes, &Limits::default())
    }

    /// Reads a file that is in memory, within the given limits.
    pub fn from_bytes_with(
        bytes: impl Into<Vec<u8>>,
        limits: &Limits,
    ) -> Result<Self, part21::Error> {
        let set = FileSet::parse(bytes.into(), &schemas::DICTIONARY, &reading_limits(limits))?;
        Self::root_of(set, limits)
    }

    fn root_of(mut set: FileSet, limits: &Limits) -> Result<Self, part21::Error> {
        let manifest = set.manifest.take();
        let (root, archive) = Archive::split(set, limits)?;
        Ok(Self { archive: archive.map(Arc::new), manifest, ..root })
    }

    pub(super) fn new(document: Document, limits: &Limits) -> Self {
        Self {
            path: None,
            archive: None,
            manifest: None,
            search: Vec::new(),
            limits: *limits,
            document,
            model: OnceLock::new(),
            properties: OnceLock::new(),
            recent_lists: RecentLists::default(),
            progress: Arc::default(),
        }
    }

    /// Also looks in and below these folders for the files that this one refers to, in all later
    /// work on it. Its own folder is always searched.
    #[must_use]
    pub fn with_search(mut self, folders: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.search.extend(folders.into_iter().map(Into::into));
        self
    }

    pub(crate) fn reporting_to(self, progress: Arc<Progress>) -> Self {
        Self { progress, ..self }
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.progress
    }

    pub(super) fn archive(&self) -> Option<&Arc<Archive>> {
        self.archive.as_ref()
    }

    /// The text of `stpa.ini`, if this is the root of an archive that has one.
    pub(crate) fn manifest(&self) -> Option<&str> {
        self.manifest.as_deref()
    }

    /// The other STEP files of its archive, for work that follows no reference.
    pub(crate) fn unread_members(&self) -> Vec<Unread> {
        let members = self.archive.iter().flat_map(|archive| &archive.members);
        let why = "only the root of an archive is examined; unpack it to examine this member";
        members.map(|member| member.unread(why)).collect()
    }

    pub(super) fn search(&self) -> &[PathBuf] {
        &self.search
    }

    /// Where the file was read from.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The file's header and instances.
    pub fn document(&self) -> &Document {
        &self.document
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.limits
    }

    pub(crate) fn model(&self) -> &Model {
        self.model.get_or_init(|| Model::new(&self.document, &self.limits))
    }

    /// Measures at the default accuracy, and keeps what it has measured.
    pub(crate) fn integrator(&self) -> Integrator<'_> {
        let cache =
            self.properties.get_or_init(|| PropertyCache::new(self, Settings::default().accuracy));
        Integrator { file: self, cache }
    }

    /// The instance behind a label of the model or of its geometry.
    pub(crate) fn instance(&self, label: u64) -> Instance<'_> {
        self.document.get(label).expect("labels are the numbers of instances that were read")
    }

    /// Reads a body as it is meant: a fault that has one sensible reading is read so.
    pub(crate) fn read_body(&self, id: BodyId) -> Result<Geometry, Fault> {
        self.integrator().read(id)
    }

    /// Reads a body afresh. A face or edge that cannot be read stays in it with its error.
    pub(crate) fn read_body_as_written(&self, id: BodyId) -> Result<Geometry, Fault> {
        let body = self.model().body(id);
        self.read_item(self.instance(body.label), body.units.clone()?)
    }

    /// Reads any geometric or topological item: a face, an edge, a set, a tessellated annotation.
    pub(crate) fn read_item(&self, item: Instance<'_>, units: Units) -> Result<Geometry, Fault> {
        self.reader(units).read(item).map_err(|error| fault_of(error, item))
    }

    /// For single points, placements, curves and surfaces.
    pub(crate) fn reader(&self, units: Units) -> Reader {
        Reader::new(units, &self.limits, self.recent_lists.clone())
    }
}

impl fmt::Debug for StepFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StepFile").field("path", &self.path).finish_non_exhaustive()
    }
}
