/* All the vector intrinsics: AVX2, SSE2, NEON, or plain C, as the compiler's target allows.
 *
 * A block is 32 time slots of four resources: four rows of 32 bytes. Each byte is 254 less the
 * spare capacity, so adding a demand that does not fit saturates at 255. Checking and taking are
 * then both additions, which can read their operand straight from memory.
 */
#ifndef GANS_VECTOR_H
#define GANS_VECTOR_H

#include <stdint.h>

#if defined(_MSC_VER)
#include <intrin.h>
#define GANS_INLINE static __forceinline
GANS_INLINE int gans_lowest_bit(uint64_t x) { unsigned long i; _BitScanForward64(&i, x); return (int)i; }
GANS_INLINE int gans_highest_bit(uint64_t x) { unsigned long i; _BitScanReverse64(&i, x); return (int)i; }
#else
#define GANS_INLINE static inline __attribute__((always_inline))
GANS_INLINE int gans_lowest_bit(uint64_t x) { return __builtin_ctzll(x); }
GANS_INLINE int gans_highest_bit(uint64_t x) { return 63 - __builtin_clzll(x); }
#endif

/* Each target defines the same operations on LANES bytes. v_spread takes a byte repeated four
 * times, because spreading 32 bits from memory needs no shuffle. v_plus stops at 255. */
#if defined(__AVX2__)
#include <immintrin.h>
#define GANS_VECTORS "avx2"
#define LANES 32
typedef __m256i lanes;
#define v_load(p) _mm256_loadu_si256((const lanes *)(p))
#define v_store(p, a) _mm256_storeu_si256((lanes *)(p), a)
#define v_spread(x) _mm256_set1_epi32((int)(x))
#define v_spread_byte(x) _mm256_set1_epi8((char)(x))
#define v_sub _mm256_sub_epi8
#define v_add _mm256_add_epi8
#define v_plus _mm256_adds_epu8
#define v_max _mm256_max_epu8
#define v_and _mm256_and_si256
#define v_signed_above _mm256_cmpgt_epi8
#define v_full_bits(a) (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(a, v_spread_byte(255)))

#elif defined(__SSE2__) || defined(_M_X64)
#include <emmintrin.h>
#define GANS_VECTORS "sse2"
#define LANES 16
typedef __m128i lanes;
#define v_load(p) _mm_loadu_si128((const lanes *)(p))
#define v_store(p, a) _mm_storeu_si128((lanes *)(p), a)
#define v_spread(x) _mm_set1_epi32((int)(x))
#define v_spread_byte(x) _mm_set1_epi8((char)(x))
#define v_sub _mm_sub_epi8
#define v_add _mm_add_epi8
#define v_plus _mm_adds_epu8
#define v_max _mm_max_epu8
#define v_and _mm_and_si128
#define v_signed_above _mm_cmpgt_epi8
#define v_full_bits(a) (uint32_t)_mm_movemask_epi8(_mm_cmpeq_epi8(a, v_spread_byte(255)))

#elif defined(__aarch64__) || defined(_M_ARM64)
#include <arm_neon.h>
#define GANS_VECTORS "neon"
#define LANES 16
typedef uint8x16_t lanes;
#define v_load(p) vld1q_u8((const uint8_t *)(p))
#define v_store vst1q_u8
#define v_spread(x) vreinterpretq_u8_u32(vdupq_n_u32(x))
#define v_spread_byte(x) vdupq_n_u8((uint8_t)(x))
#define v_sub vsubq_u8
#define v_add vaddq_u8
#define v_plus vqaddq_u8
#define v_max vmaxq_u8
#define v_and vandq_u8
#define v_signed_above(a, b) vcgtq_s8(vreinterpretq_s8_u8(a), vreinterpretq_s8_u8(b))
GANS_INLINE uint32_t v_full_bits(lanes a) {
    lanes bits = vandq_u8(vceqq_u8(a, v_spread_byte(255)), vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201ULL)));
    bits = vpaddq_u8(bits, bits);
    bits = vpaddq_u8(bits, bits);
    return vgetq_lane_u16(vreinterpretq_u16_u8(vpaddq_u8(bits, bits)), 0);
}

#else
#define GANS_VECTORS "scalar"
#define LANES 1
typedef uint8_t lanes;
#define v_load(p) (*(const lanes *)(p))
#define v_store(p, a) (*(p) = (lanes)(a))
#define v_spread(x) (lanes)(x)
#define v_spread_byte(x) (lanes)(x)
#define v_sub(a, b) (lanes)((a) - (b))
#define v_add(a, b) (lanes)((a) + (b))
GANS_INLINE lanes v_plus(lanes a, lanes b) { return (lanes)(a + b > 255 ? 255 : a + b); }
GANS_INLINE lanes v_max(lanes a, lanes b) { return a > b ? a : b; }
#define v_and(a, b) (lanes)((a) & (b))
#define v_signed_above(a, b) (lanes)((int8_t)(a) > (int8_t)(b) ? 255 : 0)
#define v_full_bits(a) (uint32_t)((a) == 255)
#endif

typedef struct { lanes of[4]; } gans_need;

GANS_INLINE gans_need gans_spread(const uint32_t *amounts) {
    gans_need need = {{v_spread(amounts[0]), v_spread(amounts[1]), v_spread(amounts[2]), v_spread(amounts[3])}};
    return need;
}

/* Bit t is set if slot t of the block has no room for the need. */
GANS_INLINE uint64_t gans_full(const uint8_t *block, const gans_need *need) {
    uint32_t bits = 0;
    for (int t = 0; t < 32; t += LANES) {
#define SUM(k) v_plus(need->of[k], v_load(block + 32 * k + t))
        bits |= v_full_bits(v_max(v_max(SUM(0), SUM(1)), v_max(SUM(2), SUM(3)))) << t;
#undef SUM
    }
    return bits;
}

/* Takes the need from slots [first, first + length) of `blocks` (1 or 2) adjacent blocks. */
GANS_INLINE void gans_take(uint8_t *block, const gans_need *need, int first, int length, int blocks) {
    /* Slot numbers less 128, so that one signed comparison tests both ends of the range. */
#define EIGHT(t) t, t + 1, t + 2, t + 3, t + 4, t + 5, t + 6, t + 7
    static const uint8_t slot[64] = {
        EIGHT(128), EIGHT(136), EIGHT(144), EIGHT(152), EIGHT(160), EIGHT(168), EIGHT(176), EIGHT(184)};
#undef EIGHT
    lanes from = v_spread_byte(first), until = v_spread_byte(length - 128);
    for (int t = 0; t < 32 * blocks; t += LANES) {
        lanes busy = v_signed_above(until, v_sub(v_load(slot + t), from));
        uint8_t *at = block + 128 * (t / 32) + t % 32;
#define TAKE(k) v_store(at + 32 * k, v_add(v_and(busy, need->of[k]), v_load(at + 32 * k)))
        TAKE(0); TAKE(1); TAKE(2); TAKE(3);
#undef TAKE
    }
}

/* The sum of |a[i] - b[i]| over `size` bytes, a multiple of 32. */
GANS_INLINE int gans_distance(const uint8_t *a, const uint8_t *b, int size) {
#if defined(__SSE2__) || defined(_M_X64)
    __m128i sum = _mm_setzero_si128();
#define GAP(i) _mm_sad_epu8(_mm_loadu_si128((const __m128i *)(a + i)), _mm_loadu_si128((const __m128i *)(b + i)))
    for (int i = 0; i < size; i += 32) sum = _mm_add_epi64(sum, _mm_add_epi64(GAP(i), GAP(i + 16)));
#undef GAP
    return _mm_cvtsi128_si32(_mm_add_epi64(sum, _mm_srli_si128(sum, 8)));
#elif LANES == 16
    uint32x4_t sum = vdupq_n_u32(0);
    for (int i = 0; i < size; i += 16) sum = vpadalq_u16(sum, vpaddlq_u8(vabdq_u8(v_load(a + i), v_load(b + i))));
    return (int)vaddvq_u32(sum);
#else
    int sum = 0;
    for (int i = 0; i < size; i++) sum += a[i] > b[i] ? a[i] - b[i] : b[i] - a[i];
    return sum;
#endif
}

#endif
