// GetDP solves div(eps grad v) = 0 with second-order elements, once with each wire at 1 V and all other metal at 0 V.
// The file "regions.pro" defines the regions, their permittivities and the number of wires. A boundary that is not metal
// carries no flux.
Include "regions.pro";

Jacobian { { Name Plane; Case { { Region All; Jacobian Vol; } } } }
Integration { { Name Gauss; Case { { Type Gauss; Case { { GeoElement Triangle; NumberOfPoints 3; } } } } } }

// GetDP's time serves only to number the two drives.
Constraint { { Name Voltage; Case {
  { Region Shield; Value 0; }
  For i In {1:wires}
    { Region Wire~{i}; Value 1; TimeFunction ($Time == i); }
  EndFor
} } }

FunctionSpace { { Name Potential; Type Form0;
  BasisFunction {
    { Name nodes; NameOfCoef at_nodes; Function BF_Node; Support Dielectrics; Entity NodesOf[All, Not Metals]; }
    { Name edges; NameOfCoef on_edges; Function BF_Node_2E; Support Dielectrics; Entity EdgesOf[All, Not Metals]; }
    { Name metals; NameOfCoef on_metals; Function BF_GroupOfNodes; Support Dielectrics; Entity GroupsOfNodesOf[Metals]; }
  }
  GlobalQuantity {
    { Name U; Type AliasOf; NameOfCoef on_metals; }
    { Name Q; Type AssociatedWith; NameOfCoef on_metals; }
  }
  Constraint { { NameOfCoef U; EntityType GroupsOfNodesOf; NameOfConstraint Voltage; } }
} }

Formulation { { Name Electrostatics; Type FemEquation;
  Quantity {
    { Name v; Type Local; NameOfSpace Potential; }
    { Name U; Type Global; NameOfSpace Potential [U]; }
    { Name Q; Type Global; NameOfSpace Potential [Q]; }
  }
  Equation {
    Integral { [permittivity[] * Dof{d v}, {d v}]; In Dielectrics; Jacobian Plane; Integration Gauss; }
    GlobalTerm { [-Dof{Q}, {U}]; In Metals; }
  }
} }

Resolution { { Name Drives;
  System { { Name Field; NameOfFormulation Electrostatics; } }
  Operation {
    For i In {1:wires}
      SetTime[i]; Generate[Field]; Solve[Field]; PostOperation[Charges];
    EndFor
  }
} }

PostProcessing { { Name Results; NameOfFormulation Electrostatics;
  Quantity { { Name charge; Value { Term { [{Q}]; In Metals; } } } }
} }

PostOperation { { Name Charges; NameOfPostProcessing Results; Operation {
  For i In {1:wires}
    Print[charge, OnRegion Wire~{i}, Format Table, LastTimeStepOnly, File >> "charges.txt"];
  EndFor
} } }
