package job

// Version is povpipe's version.
const Version = "0.2.0"
