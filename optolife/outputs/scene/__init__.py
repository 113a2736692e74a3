"""Pictures of the model and its field: sections, cut-aways, the viewer and VTU files."""
