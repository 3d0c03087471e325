// Writes and rotates the log file.
#include "tools/s7_log/rotating_file.hpp"

#include "gct/base/values.hpp"

#include <cstring>
#include <filesystem>

namespace tools {

RotatingFile::RotatingFile(std::string path, unsigned count, std::size_t size_limit,
                           std::string heading)
    : path_(std::move(path)), heading_(std::move(heading)), count_(count), size_limit_(size_limit) {
    // Keep the previous run's log, which may explain why s7_log was restarted.
    std::error_code absent;
    if (std::filesystem::is_regular_file(std::filesystem::symlink_status(path_, absent)))
        move_aside();
    open();
    // A pipe or a device must keep its name.
    if (!std::filesystem::is_regular_file(std::filesystem::symlink_status(path_)))
        size_limit_ = SIZE_MAX;
}

void RotatingFile::write(std::string_view record) {
    file_.clear(); // the disk may have room again
    if (!file_.is_open()) open();
    if (size_ + record.size() > size_limit_ && size_ > heading_.size()) {
        file_.close();
        move_aside();
        open();
    }
    append(record);
}

void RotatingFile::move_aside() {
    const auto name = [&](unsigned age) {
        return age == 0 ? path_ : path_ + "." + std::to_string(age);
    };
    for (unsigned age = count_ - 1; age > 0; --age)
        std::rename(name(age - 1).c_str(), name(age).c_str());
}

void RotatingFile::open() {
    file_.open(path_, std::ios::binary | std::ios::trunc);
    size_ = 0;
    append(heading_);
}

void RotatingFile::append(std::string_view text) {
    size_ += text.size();
    if (!(file_ << text << std::flush))
        throw std::runtime_error("cannot write " + in_quotes(path_) + ": " + std::strerror(errno));
}

} // namespace tools
