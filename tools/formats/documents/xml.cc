#include "tools/formats/documents/xml.h"

#include <expat.h>

#include <exception>
#include <new>

#include <fmt/core.h>

#include "tools/formats/input/encoding.h"

namespace tilegraph::tools {
namespace {

constexpr size_t kMaxXmlDepth = 256;
constexpr int64_t kMaxTagBytes = int64_t{16} << 20;
constexpr std::string_view kXmlSpace = " \t\r\n";

std::string_view LocalName(std::string_view name) { return name.substr(name.rfind(':') + 1); }

std::string_view SkipXmlSpace(std::string_view text) {
  return text.substr(std::min(text.size(), text.find_first_not_of(kXmlSpace)));
}

// From <?xml version="1.0" encoding="..."?>. Empty if it has none.
std::string DeclaredEncoding(std::string_view start) {
  start = SkipXmlSpace(start);
  if (!start.starts_with("<?xml")) return {};
  start = start.substr(0, start.find("?>"));
  const size_t quote = start.find_first_of("\"'", start.find("encoding"));
  if (quote == start.npos) return {};
  return ToLower(start.substr(quote + 1, start.find(start[quote], quote + 1) - quote - 1));
}

class XmlParser {
 public:
  XmlParser(Input* input, std::string_view root, XmlHandler* handler)
      : input_(input), root_(root), handler_(handler) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), OnStart, OnEnd);
    XML_SetCharacterDataHandler(parser_.get(), OnText);
    XML_SetNotStandaloneHandler(parser_.get(), OnExternalDtd);
    XML_SetEntityDeclHandler(parser_.get(), OnEntity);
  }

  Status Parse() {
    // Expat wants the declaration at the very start.
    while (!input_->Peek(1).empty() && kXmlSpace.find(input_->Peek(1)[0]) != kXmlSpace.npos) {
      lines_skipped_ += input_->Peek(1)[0] == '\n' ? 1U : 0U;
      input_->Skip(1);
    }
    constexpr size_t kPieceBytes = size_t{1} << 20;
    for (int64_t given = 0;;) {
      const std::string_view piece = input_->Peek(kPieceBytes).substr(0, kPieceBytes);
      RETURN_IF_FAILED(input_->status());
      const int size = static_cast<int>(piece.size());
      if (XML_Parse(parser_.get(), piece.data(), size, size == 0) != XML_STATUS_OK)
        return Failure(size == 0);
      if (size == 0) return Status::OK();
      input_->Skip(piece.size());
      given += size;
      if (given - XML_GetCurrentByteIndex(parser_.get()) > kMaxTagBytes) {
        return Error(fmt::format("a tag is longer than the limit of {} MiB", kMaxTagBytes >> 20));
      }
    }
  }

 private:
  // Runs a step that gives a problem or nothing. No exception may pass through Expat.
  template <typename Step>
  static void Run(void* context, Step step) {
    auto* const self = static_cast<XmlParser*>(context);
    if (!self->status_.ok() || self->exception_) return;
    try {
      const std::string problem = step(self);
      if (problem.empty()) return;
      self->status_ = self->Error(problem);
    } catch (...) {
      self->exception_ = std::current_exception();
    }
    XML_StopParser(self->parser_.get(), XML_FALSE);
  }

  static void OnStart(void* context, const char* name, const char** attributes) {
    Run(context, [&](XmlParser* self) {
      std::vector<std::string>& path = self->path_;
      if (path.size() == kMaxXmlDepth) {
        return fmt::format("elements are nested deeper than the limit of {}", kMaxXmlDepth);
      }
      path.emplace_back(LocalName(name));
      if (path.size() == 1 && ToLower(path[0]) != self->root_) {
        return fmt::format("the root element is {}, and not \"{}\"", Excerpt(name), self->root_);
      }
      if (self->has_external_dtd_ && self->TagHasOtherEntity()) {
        return std::string("it uses an entity of its DTD, and entities are not read");
      }
      return self->handler_->Start({path, attributes});
    });
  }

  static void OnEnd(void* context, const char* /*name*/) {
    Run(context, [](XmlParser* self) {
      std::string problem = self->handler_->End(self->path_);
      self->path_.pop_back();
      return problem;
    });
  }

  static void OnText(void* context, const char* text, int size) {
    Run(context, [&](XmlParser* self) {
      self->handler_->Text({text, static_cast<size_t>(size)});
      return std::string();
    });
  }

  static void OnEntity(void* context, const char* name, int /*is_parameter*/, const char* /*value*/,
                       int /*size*/, const char* /*base*/, const char* /*system_id*/,
                       const char* /*public_id*/, const char* /*notation*/) {
    Run(context, [name](XmlParser* /*self*/) {
      return fmt::format("it declares the entity {}, and entities are not read", Excerpt(name));
    });
  }

  static int OnExternalDtd(void* context) {
    static_cast<XmlParser*>(context)->has_external_dtd_ = true;
    return XML_STATUS_OK;
  }

  // Expat drops those from attributes in silence if a DTD that it has not read might declare them.
  bool TagHasOtherEntity() const {
    int offset = 0;
    int size = 0;
    const char* const buffer = XML_GetInputContext(parser_.get(), &offset, &size);
    if (buffer == nullptr) return false;
    const std::string_view tag(buffer + offset,
                               static_cast<size_t>(XML_GetCurrentByteCount(parser_.get())));
    for (size_t at = tag.find('&'); at != tag.npos; at = tag.find('&', at + 1)) {
      const std::string_view name = tag.substr(at + 1, tag.find(';', at) - at - 1);
      if (!name.starts_with('#') && !IsOneOf(name, {"amp", "lt", "gt", "quot", "apos"}))
        return true;
    }
    return false;
  }

  Status Failure(bool at_end) const {
    if (exception_) std::rethrow_exception(exception_);
    RETURN_IF_FAILED(status_);
    if (at_end && !path_.empty()) {
      return Error(
          fmt::format("the XML ends inside {}; it may be truncated", Excerpt(path_.back())));
    }
    return Error(fmt::format("the XML is malformed at column {}: {}",
                             XML_GetCurrentColumnNumber(parser_.get()) + 1,
                             XML_ErrorString(XML_GetErrorCode(parser_.get()))));
  }

  Status Error(std::string_view problem) const {
    const uint64_t line = lines_skipped_ + XML_GetCurrentLineNumber(parser_.get());
    return Status::InvalidArgument(fmt::format("{}, line {}", input_->name(), line), problem);
  }

  Input* const input_;
  const std::string_view root_;
  XmlHandler* const handler_;
  // The input has been decoded, whatever its declaration says.
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate("UTF-8"),
                                                                  XML_ParserFree};
  std::vector<std::string> path_;
  uint64_t lines_skipped_ = 0;
  bool has_external_dtd_ = false;
  Status status_;
  std::exception_ptr exception_;
};

}  // namespace

std::optional<std::string> XmlRoot(std::string_view start) {
  bool has_prolog = false;
  for (start = SkipXmlSpace(start); start.starts_with("<?") || start.starts_with("<!");) {
    has_prolog = true;
    // The declarations inside a DOCTYPE are passed over one by one.
    const size_t end = start.starts_with("<!--") ? start.find("-->") : start.find_first_of(">[");
    start = start.substr(std::min(start.size(), start.find('<', end)));
  }
  if (!start.starts_with('<')) return has_prolog ? std::optional<std::string>("") : std::nullopt;
  const std::string_view tag = start.substr(1, start.find('>') - 1);
  std::string name = ToLower(LocalName(tag.substr(0, tag.find_first_of(" \t\r\n/"))));
  // Without a prolog, <a> may as well be an IRI or a name.
  const bool sure = has_prolog || IsOneOf(name, {"graphml", "gexf", "html", "svg"}) ||
                    tag.find("=\"") != tag.npos || start.find("</" + name + ">") != start.npos;
  return sure ? std::optional(std::move(name)) : std::nullopt;
}

std::string_view XmlElement::operator[](std::string_view attribute) const {
  for (const char* const* pair = attributes; *pair != nullptr; pair += 2) {
    if (attribute == pair[0]) return pair[1];
  }
  return {};
}

Status ReadXml(const TextFile& file, std::string_view root, XmlHandler* handler) {
  // A declaration that could be read as it is, is not in UTF-16, whatever it says.
  const std::string encoding = file.is_decoded ? "" : DeclaredEncoding(file.sample.start);
  if (encoding.empty() || encoding.starts_with("utf")) {
    return XmlParser(file.input, root, handler).Parse();
  }
  if (encoding == kBytesEncoding || !IsKnownEncoding(encoding)) {
    return file.input->Error(fmt::format(
        "it declares the unknown encoding {}; --encoding names another", Excerpt(encoding)));
  }
  return XmlParser(NewDecodedInput(file.input, encoding).get(), root, handler).Parse();
}

}  // namespace tilegraph::tools
