/** The calls that every Pintos has, in their usual order. Used where a tree tells us nothing. */
export const STOCK_DECLARATIONS: Record<string, string> = {
  SYS_HALT: 'void halt(void)',
  SYS_EXIT: 'void exit(int status)',
  SYS_EXEC: 'pid_t exec(const char *cmd_line)',
  SYS_WAIT: 'int wait(pid_t pid)',
  SYS_CREATE: 'bool create(const char *file, unsigned initial_size)',
  SYS_REMOVE: 'bool remove(const char *file)',
  SYS_OPEN: 'int open(const char *file)',
  SYS_FILESIZE: 'int filesize(int fd)',
  SYS_READ: 'int read(int fd, void *buffer, unsigned size)',
  SYS_WRITE: 'int write(int fd, const void *buffer, unsigned size)',
  SYS_SEEK: 'void seek(int fd, unsigned position)',
  SYS_TELL: 'unsigned tell(int fd)',
  SYS_CLOSE: 'void close(int fd)',
};

/** Calls whose shape is well known, but whose number depends on the tree. */
export const OPTIONAL_DECLARATIONS: Record<string, string> = {
  SYS_SLEEP: 'void sleep(int millis)',
  SYS_MMAP: 'mapid_t mmap(int fd, void *addr)',
  SYS_MUNMAP: 'void munmap(mapid_t mapid)',
  SYS_CHDIR: 'bool chdir(const char *dir)',
  SYS_MKDIR: 'bool mkdir(const char *dir)',
  SYS_READDIR: 'bool readdir(int fd, char *name)',
  SYS_ISDIR: 'bool isdir(int fd)',
  SYS_INUMBER: 'int inumber(int fd)',
};
