#include "backend/backend.hpp"

namespace ifsfit {

CallSize size_of(const AnyOrder& order) {
  return std::visit([](const auto& own) { return own.call.size(); }, order);
}

std::string_view name_of(const AnyOrder& order) {
  return std::visit([]<class Call>(const Order<Call>& /*own*/) { return Call::kName; }, order);
}

}  // namespace ifsfit
