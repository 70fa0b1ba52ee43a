// What the tests need another Windows program to do. `support/wine.py` builds and runs it.

#include <windows.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wincred.h>

static void check(BOOL succeeded, const char *what) {
  if (succeeded) return;
  fprintf(stderr, "%s failed with error %lu\n", what, GetLastError());
  exit(1);
}

static HANDLE open_existing(const char *name, DWORD access, DWORD sharing) {
  HANDLE file = CreateFileA(name, access, sharing, NULL, OPEN_EXISTING, 0, NULL);
  check(file != INVALID_HANDLE_VALUE, name);
  return file;
}

static HANDLE open_pipe(const char *name) {
  WaitNamedPipeA(name, 5000);
  return open_existing(name, GENERIC_READ | GENERIC_WRITE, 0);
}

static void copy_line(HANDLE from, HANDLE to) {
  char buffer[4096];
  DWORD length, written;
  do {
    check(ReadFile(from, buffer, sizeof buffer, &length, NULL) && length, "reading");
    check(WriteFile(to, buffer, length, &written, NULL), "writing");
  } while (buffer[length - 1] != '\n');
}

// Passes one request to a node's named pipe, and its answer back.
static void call(const char *name) {
  HANDLE pipe = open_pipe(name);
  copy_line(GetStdHandle(STD_INPUT_HANDLE), pipe);
  copy_line(pipe, GetStdHandle(STD_OUTPUT_HANDLE));
}

// Keeps a file open as a virus scanner does, until the input ends.
static void hold(const char *path, DWORD sharing) {
  open_existing(path, GENERIC_READ, sharing);
  puts("held");
  fflush(stdout);
  getchar();
}

// Wine's console sends only Ctrl-C. This delivers any event to a node as Windows' console does.
static void signal_node(const char *name, ULONG_PTR event) {
  ULONG id;
  check(GetNamedPipeServerProcessId(open_pipe(name), &id), "finding the node");
  void *routine = GetProcAddress(GetModuleHandleA("kernelbase"), "CtrlRoutine");
  HANDLE node = OpenProcess(PROCESS_ALL_ACCESS, FALSE, id);
  check(routine && CreateRemoteThread(node, NULL, 0, routine, (void *)event, 0, NULL), "signalling");
}

// Prints each entry's persistence and name, after setting the persistence if one is given.
static void credentials(DWORD persistence) {
  DWORD count;
  CREDENTIALW **entries;
  if (!CredEnumerateW(NULL, 0, &count, &entries)) {
    check(GetLastError() == ERROR_NOT_FOUND, "listing");
    return;
  }
  for (CREDENTIALW **entry = entries; entry < entries + count; entry++) {
    if (persistence) {
      (*entry)->Persist = persistence;
      check(CredWriteW(*entry, 0), "storing");
    }
    printf("%lu %ls\n", (*entry)->Persist, (*entry)->TargetName);
  }
}

// Under the name of a program that the installer runs, it notes how it was called.
static void stand_in(void) {
  FILE *calls = fopen("C:\\calls.txt", "a");
  check(calls != NULL, "noting the call");
  fprintf(calls, "%s\n", GetCommandLineA());
}

int main(int count, char **words) {
  const char *command = count > 1 ? words[1] : "";
  if (!strcmp(command, "call")) call(words[2]);
  else if (!strcmp(command, "hold")) hold(words[2], atoi(words[3]));
  else if (!strcmp(command, "signal")) signal_node(words[2], atoi(words[3]));
  else if (!strcmp(command, "credentials")) credentials(count > 2 ? atoi(words[2]) : 0);
  else stand_in();
  return 0;
}
