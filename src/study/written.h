// What a study says, before anything is derived from it. Every edit changes this, and the study is read
// again.
#pragma once

#include <filesystem>
#include <map>

#include "study/schema/key.h"
#include "study/toml/document.h"

namespace twinyield {

/// Gives one key of a study a new value. The key is in lower case, with dots as for --set.
struct Edit {
  std::string key;
  Node value;
};

/// How a study came about, which its keys no longer show.
struct Provenance {
  // The study's text carries these three as comments, for results, shards and Slurm jobs.
  std::vector<std::string> warnings = {};  ///< About the original file's encoding.
  std::vector<std::string> changes = {};   ///< Each --set, as "key = value".
  std::string folder = {};                 ///< The original file's, if it has a [measurement].
  /// Why no cables may be drawn, after a change that only suits the nominal cable. By the key that was set.
  std::map<std::string, std::string> sampling_refusals = {};
  std::string unreadable = {};  ///< Why the study of a stored result could not be read as it stood.
};

struct WrittenStudy {
  const Key* schema;
  std::filesystem::path file;  ///< Names it in messages. The files that it names lie beside this.
  Node document;
  Provenance provenance = {};
  std::string text =
      {};  ///< The document and the files that it names as one TOML text, once it is validated.
  std::string condition = {};  ///< The name of the [[condition]] whose edits the document has had, if any.
};

}  // namespace twinyield
