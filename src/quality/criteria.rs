//! The table of criteria. Reports, `explain`, the manual and the Part 59 output are made from it.

use super::Severity;
use super::limits::Limit;

/// How a criterion is judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Test {
    /// Yes or no.
    Logical,
    /// Yes or no, given a tolerance.
    Within(Limit),
    /// A value above the limit is a defect.
    Above(Limit),
    /// A value below the limit is a defect.
    Below(Limit),
}

/// The kind of element that Part 59 inspects for a criterion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Element {
    Curve,
    SplineCurve,
    Surface,
    SplineSurface,
    Vertex,
    Edge,
    Loop,
    Face,
    Shell,
    Solid,
    SolidWithVoids,
    Mesh,
}

#[derive(Debug)]
pub(super) struct Entry {
    pub name: &'static str,
    pub severity: Severity,
    pub element: Element,
    pub test: Test,
    pub explanation: &'static str,
}

macro_rules! criteria {
    ($($variant:ident $name:literal $severity:ident $element:ident $test:ident $(($limit:ident))?
       $explanation:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(super) enum Criterion { $($variant),* }

        impl Criterion {
            pub const ALL: &[Self] = &[$(Self::$variant),*];
        }

        static TABLE: &[Entry] = &[$(Entry {
            name: $name,
            severity: Severity::$severity,
            element: Element::$element,
            test: Test::$test$((Limit::$limit))?,
            explanation: $explanation,
        }),*];
    };
}

impl Criterion {
    pub const COUNT: usize = Self::ALL.len();

    pub fn entry(self) -> &'static Entry {
        &TABLE[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.entry().name
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|criterion| criterion.name().eq_ignore_ascii_case(name))
    }

    pub fn limit(self) -> Option<Limit> {
        match self.entry().test {
            Test::Logical => None,
            Test::Within(limit) | Test::Above(limit) | Test::Below(limit) => Some(limit),
        }
    }

    pub fn is_for_meshes(self) -> bool {
        self.entry().element == Element::Mesh
    }
}

criteria! {
    OpenShell "open_closed_shell" Error Shell Logical
    "A closed shell has an edge with a face on one side only. A face is missing, or two \
     neighbours each have their own copy of the edge. An edge that is only a pole does not count.";
    OpenLoop "open_edge_loop" Error Loop Logical
    "An edge of a loop does not start at the vertex where the one before it ends. An edge is \
     missing, out of order or wrongly oriented, or a vertex was written twice.";
    Disconnected "disconnected_face_set" Error Shell Logical
    "A shell falls into pieces that share no edge or vertex. Separate lumps need separate \
     solids, and a cavity needs a void shell.";
    AdjacentNormals "inconsistent_adjacent_face_normals" Error Shell Logical
    "The two faces at an edge run through it in the same direction, so one of them is turned \
     over against the other.";
    ShellNormals "inconsistent_face_and_closed_shell_normals" Error Face Logical
    "A face of a closed shell points into the space that the shell encloses. A void's shell also \
     points outwards; it is the `oriented_closed_shell` that turns it over. A void that points \
     inwards and is not turned over gives the right solid, and only a warning.";
    SurfaceNormals "inconsistent_face_and_surface_normals" Error Face Logical
    "Seen from the side that the surface's normal and `same_sense` give, the face does not lie to \
     the left of a loop. Either `same_sense` or the orientation of a bound is wrong.";
    EdgeDirection "inconsistent_edge_and_curve_directions" Error Edge Within(Joint)
    "An edge's `same_sense` contradicts the order of its vertices on its curve. On a closed curve \
     the flag picks the arc; it is reported when the other arc makes the edge's faces sound.";
    MisplacedLoop "wrongly_placed_loop" Error Face Logical
    "The loops of a face do not bound one region: a hole lies outside the outer loop or inside \
     another hole, a hole is marked as the outer bound, or nothing closes the face on one side.";
    LoopsIntersect "intersecting_loops_in_face" Error Face Within(Interference)
    "Two loops of a face cross, or touch where they have no vertex in common.";
    ShellsIntersect "intersecting_shells_in_solid" Error SolidWithVoids Within(Interference)
    "A void crosses or touches the outer shell or another void.";
    VoidDirection "wrongly_oriented_void" Error SolidWithVoids Logical
    "The faces of a void, as the solid uses them, point into the material and not into the \
     cavity. The void's volume would be added instead of taken away.";
    MisplacedVoid "wrongly_placed_void" Error SolidWithVoids Logical
    "A void lies outside the outer shell, or inside another void.";
    VoidCount "solid_with_wrong_number_of_voids" Error SolidWithVoids Logical
    "The list of voids does not match the cavities that the faces form: it is empty, it holds a \
     shell twice, or one shell is made of several closed pieces.";
    BadSplineCurve "erroneous_b_spline_curve_definition" Error SplineCurve Logical
    "The degree, knots, multiplicities, weights and control points of a B-spline curve do not fit \
     together: their numbers disagree, the knots do not rise, a multiplicity is too high or a \
     weight is not positive.";
    BadSplineSurface "erroneous_b_spline_surface_definition" Error SplineSurface Logical
    "As for a curve, in either direction of a B-spline surface; or its rows of control points or \
     weights differ in length.";
    CurveTransition "inconsistent_curve_transition_code" Error Curve Within(Joint)
    "A segment of a composite curve promises more continuity with the next than it has, or is \
     called discontinuous though it is not the last. The last one's code is that of its joint \
     with the first, so on an open curve it must be discontinuous. Tangents may differ by `angle`, and \
     curvatures by a tenth; a radius above 10 m counts as straight.";
    SurfaceTransition "inconsistent_surface_transition_code" Error Surface Within(Joint)
    "A patch of a rectangular composite surface promises more continuity with its neighbour than \
     it has. The tolerances are those for curves.";

    VertexEdgeGap "gap_between_vertex_and_edge" Warning Edge Above(Gap)
    "A vertex lies off the curve of an edge that ends in it.";
    VertexSurfaceGap "gap_between_vertex_and_base_surface" Warning Face Above(Gap)
    "A vertex of a face lies off the face's surface.";
    EdgeSurfaceGap "gap_between_edge_and_base_surface" Warning Face Above(Gap)
    "An edge of a face strays from the face's surface.";
    AdjacentEdgesGap "gap_between_adjacent_edges_in_loop" Warning Loop Above(Gap)
    "The curve of one edge ends away from where that of the next edge starts.";
    FacesGap "gap_between_faces_related_to_an_edge" Warning Shell Above(Gap)
    "The projections of an edge onto its two faces lie apart.";
    PcurvesGap "gap_between_pcurves_related_to_an_edge" Warning Shell Above(Gap)
    "The two parameter curves of an edge, mapped through their surfaces, lie apart.";
    FreeEdge "free_edge" Warning Shell Logical
    "An open shell has edges with one face only. That is right for the rim of a sheet, and a \
     fault where faces were meant to be joined.";
    NonManifoldEdge "non_manifold_at_edge" Warning Shell Logical
    "More than two faces of a shell meet at one edge.";
    NonManifoldVertex "non_manifold_at_vertex" Warning Shell Logical
    "The faces of a shell at one vertex form several fans that share no edge there.";
    ShortEdge "short_length_edge" Warning Edge Below(Length)
    "An edge is so short that a receiver may merge its ends. An edge that is only a pole does not \
     count.";
    ShortCurve "short_length_curve" Warning Curve Below(Length)
    "A bounded curve, free or under an edge, is short as a whole.";
    SmallFace "small_area_face" Warning Face Below(Area)
    "A face has almost no area.";
    NarrowFace "entirely_narrow_face" Warning Face Within(Width)
    "A face is a sliver: its mean width, twice its area over its perimeter, is below the limit.";
    SmallSolid "small_volume_solid" Warning Solid Below(Volume)
    "A solid has almost no volume.";
    NarrowSolid "entirely_narrow_solid" Warning Solid Within(Width)
    "A solid is a foil or a thread: its mean thickness, twice its volume over its area, is below \
     the limit.";
    TwinVertices "multiply_defined_vertices" Warning Vertex Below(Coincidence)
    "Two vertices of one body lie in the same place.";
    TwinEdges "multiply_defined_edges" Warning Edge Below(Coincidence)
    "Two edges of one body run along each other from end to end.";
    TwinFaces "multiply_defined_faces" Warning Face Below(Coincidence)
    "Two faces of one body cover each other.";
    TwinSolids "multiply_defined_solids" Warning Solid Below(Coincidence)
    "Two solids of one representation fill the same space, which is then counted twice.";
    CurveKink "g1_discontinuous_curve" Warning SplineCurve Above(Angle)
    "The tangent of a B-spline curve jumps at a knot.";
    SurfaceKink "g1_discontinuous_surface" Warning SplineSurface Above(Angle)
    "The normal of a B-spline surface jumps across a knot line.";
    FacesKink "g1_discontinuity_between_adjacent_faces" Warning Shell Above(Angle)
    "Two faces meet almost, but not quite, tangentially. An edge at which the angle anywhere \
     exceeds `crease` is taken to be sharp on purpose.";
    CurveKnots "indistinct_curve_knots" Warning SplineCurve Below(Knots)
    "Two knots of a B-spline curve are so close that a receiver may merge them.";
    SurfaceKnots "indistinct_surface_knots" Warning SplineSurface Below(Knots)
    "Two knots of a B-spline surface are so close that a receiver may merge them.";
    CurveDegree "excessively_high_degree_curve" Warning SplineCurve Above(Degree)
    "The degree of a B-spline curve is so high that a receiver may have to approximate it.";
    SurfaceDegree "excessively_high_degree_surface" Warning SplineSurface Above(Degree)
    "A degree of a B-spline surface is so high that a receiver may have to approximate it.";
    ZeroNormal "zero_surface_normal" Warning Surface Below(Parallel)
    "The two tangents of a B-spline or swept surface are parallel at some point, or one vanishes, \
     so that it has no normal there. A side that is a pole does not count.";
    CurveCrossesItself "self_intersecting_curve" Warning Curve Within(Interference)
    "A free curve, or the part of a curve that an edge uses, crosses or touches itself.";
    LoopCrossesItself "self_intersecting_loop" Warning Loop Within(Interference)
    "Two edges of one loop cross, or touch away from their vertices.";

    MeshFreeEdge "triangle_edge_in_free_edge_loop" Error Mesh Within(Coincidence)
    "Edges with one triangle only surround a hole. In a mesh that is not a solid this is only a \
     warning, since a sheet has a rim.";
    MeshNonManifoldEdge "non_manifold_at_triangle_edge" Error Mesh Within(Coincidence)
    "More than two triangles meet at one edge.";
    MeshNonManifoldVertex "non_manifold_at_triangle_vertex" Error Mesh Within(Coincidence)
    "The triangles at one vertex form several fans that share no edge there.";
    MeshTriangleNormals "inconsistent_normals_of_adjacent_triangles" Error Mesh Logical
    "Two triangles of one face run through their common edge in the same direction.";
    MeshFaceNormals "inconsistent_normals_of_adjacent_faces" Error Mesh Within(Coincidence)
    "Triangles of two faces run through their common edge in the same direction.";
    MeshFaceGap "gap_in_triangulated_face" Warning Mesh Within(Crack)
    "Free edges of one face run side by side, with a crack or a T-junction between them.";
    MeshShellGap "gap_in_triangulated_shell_or_solid" Warning Mesh Within(Crack)
    "Free edges of two faces run side by side, with a crack or a T-junction between them.";
    MeshVertexNormal "inconsistent_triangle_normal_and_normal_at_vertex" Warning Mesh Above(Normal)
    "A stored normal points away from the side that the order of a triangle's corners gives.";
    ShortTriangleEdge "short_triangle_edge" Warning Mesh Below(Length)
    "Two corners of a triangle nearly coincide. A repeated index that only turns a strip does not \
     count.";
    FlatTriangle "short_height_triangle" Warning Mesh Below(Width)
    "The corners of a triangle nearly lie on one line.";
}
