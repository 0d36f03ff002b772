/* What the kernels use of the Windows SDK, declared so that clang-cl can compile them without it. */
typedef unsigned long DWORD;
typedef union { long long QuadPart; } LARGE_INTEGER;
int QueryPerformanceCounter(LARGE_INTEGER *count);
int QueryPerformanceFrequency(LARGE_INTEGER *frequency);
int SwitchToThread(void);
void Sleep(DWORD milliseconds);
long long ReadAcquire64(long long const volatile *source);
#define InterlockedExchangeAdd64 _InterlockedExchangeAdd64
#define InterlockedCompareExchange64 _InterlockedCompareExchange64
