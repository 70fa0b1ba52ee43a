// What Wine 8 lacks to run Picket. It is built as bcryptprimitives.dll in a test's Wine prefix, so
// the programs are tested exactly as they are shipped.

#include <winsock2.h>
#include <ws2tcpip.h>

#define OPTION_RECEIVE_ECN 50

// Rust's standard library gets its random numbers here.
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) {
  return SystemFunction036(data, size);
}

// Windows answers this question for an IPv4 socket too, and quinn asks it.
static int WSAAPI get_option(SOCKET socket, int level, int name, char *value, int *size) {
  int failed = getsockopt(socket, level, name, value, size);
  if (failed && level == IPPROTO_IPV6 && name == IPV6_V6ONLY) {
    *(DWORD *)value = 1;
    return 0;
  }
  return failed;
}

static int WSAAPI set_option(SOCKET socket, int level, int name, const char *value, int size) {
  int is_ecn = name == OPTION_RECEIVE_ECN && (level == IPPROTO_IP || level == IPPROTO_IPV6);
  return is_ecn ? 0 : setsockopt(socket, level, name, value, size);
}

// Points the program's imports of those two functions at the ones above.
BOOL WINAPI DllMain(HINSTANCE self, DWORD why, void *unused) {
  if (why != DLL_PROCESS_ATTACH) return TRUE;
  char *base = (char *)GetModuleHandleA(NULL);
  IMAGE_NT_HEADERS *headers = (void *)(base + ((IMAGE_DOS_HEADER *)base)->e_lfanew);
  DWORD imports = headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress;
  for (IMAGE_IMPORT_DESCRIPTOR *library = (void *)(base + imports); library->Name; library++) {
    for (void **slot = (void **)(base + library->FirstThunk); *slot; slot++) {
      void *ours = *slot == getsockopt ? (void *)get_option : NULL;
      if (*slot == setsockopt) ours = set_option;
      DWORD before;
      if (ours && VirtualProtect(slot, sizeof *slot, PAGE_EXECUTE_READWRITE, &before)) *slot = ours;
    }
  }
  return TRUE;
}
