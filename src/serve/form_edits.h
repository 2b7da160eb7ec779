// Turns what is typed into a field into a change of the study's document. A unit or a Cpk is never guessed:
// what is left out stays out, and the study's reader asks for it.
#pragma once

#include "serve/form.h"

namespace twinyield::serve {

/// Returns an input as a table of its parameters, however it is written. A plain value is its `mean`.
Node as_distribution(const Node* input);
/// Returns "fixed" for a plain value.
std::string kind_of_distribution(const Node& table);

/// An empty text removes the field's key.
Node with_typed(Node document, const FormField& field, const std::string& typed);
/// Gives the document those tolerances in which `after` differs from `before`, the study that it was read as.
Node with_tolerances(Node document, const Study& before, const Study& after);

}  // namespace twinyield::serve
