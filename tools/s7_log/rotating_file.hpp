// A log that moves aside as name.1, name.2 and so on when it has grown to its limit.
#pragma once

#include <fstream>
#include <string>

namespace tools {

class RotatingFile {
public:
    /// `count` includes the current file. Each file starts with `heading`.
    RotatingFile(std::string path, unsigned count, std::size_t size_limit, std::string heading);

    /// A record is never split between files. It is flushed at once, because the last records
    /// before a failure matter most. Throws if the file cannot be written.
    void write(std::string_view record);

private:
    void move_aside();
    void open();
    void append(std::string_view text);

    std::string path_;
    std::string heading_;
    std::ofstream file_;
    unsigned count_;
    std::size_t size_limit_;
    std::size_t size_ = 0;
};

} // namespace tools
