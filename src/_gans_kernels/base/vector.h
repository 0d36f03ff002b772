/* All the vector intrinsics: AVX2, SSE2, NEON, or plain C, as the compiler's target allows.
 *
 * A slot is one tick of a few resources: a 32-bit word of their spare capacities, in four lanes of
 * a byte or two `wide` ones of 16 bits. A demand is a word of the same shape. A saturating
 * subtraction of the slot from the demand leaves zero just where there is room.
 */
#ifndef GANS_VECTOR_H
#define GANS_VECTOR_H

#include <stdint.h>
#include <string.h>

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

/* Each target defines the same operations on a vector of WORDS words. `v_room` has a bit for each
 * word of four vectors, set where that word is zero. */
#if defined(__AVX2__)
#include <immintrin.h>
#define GANS_VECTORS "avx2"
#define WORDS 8
typedef __m256i words;
#define v_load(p) _mm256_loadu_si256((const words *)(p))
#define v_store(p, a) _mm256_storeu_si256((words *)(p), a)
#define v_spread(x) _mm256_set1_epi32((int)(x))
#define v_sub _mm256_sub_epi32
#define v_and _mm256_and_si256
#define v_or _mm256_or_si256
#define v_lack(demand, spare, wide) (wide ? _mm256_subs_epu16(demand, spare) : _mm256_subs_epu8(demand, spare))
GANS_INLINE uint32_t v_room(words a, words b, words c, words d) {
    /* Packing saturates, and so keeps what is not zero. It works within halves, hence the permute. */
    words bytes = _mm256_packs_epi16(_mm256_packs_epi32(a, b), _mm256_packs_epi32(c, d));
    bytes = _mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
    return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_setzero_si256()));
}

#elif defined(__SSE2__) || defined(_M_X64)
#include <emmintrin.h>
#define GANS_VECTORS "sse2"
#define WORDS 4
typedef __m128i words;
#define v_load(p) _mm_loadu_si128((const words *)(p))
#define v_store(p, a) _mm_storeu_si128((words *)(p), a)
#define v_spread(x) _mm_set1_epi32((int)(x))
#define v_sub _mm_sub_epi32
#define v_and _mm_and_si128
#define v_or _mm_or_si128
#define v_lack(demand, spare, wide) (wide ? _mm_subs_epu16(demand, spare) : _mm_subs_epu8(demand, spare))
GANS_INLINE uint32_t v_room(words a, words b, words c, words d) {
    words bytes = _mm_packs_epi16(_mm_packs_epi32(a, b), _mm_packs_epi32(c, d));
    return (uint32_t)_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_setzero_si128()));
}

#elif defined(__aarch64__) || defined(_M_ARM64)
#include <arm_neon.h>
#define GANS_VECTORS "neon"
#define GANS_NEON
#define WORDS 4
typedef uint32x4_t words;
#define v_load(p) vld1q_u32((const uint32_t *)(p))
#define v_store vst1q_u32
#define v_spread vdupq_n_u32
#define v_sub vsubq_u32
#define v_and vandq_u32
#define v_or vorrq_u32
GANS_INLINE words v_lack(words demand, words spare, int wide) {
    if (wide) return vreinterpretq_u32_u16(vqsubq_u16(vreinterpretq_u16_u32(demand), vreinterpretq_u16_u32(spare)));
    return vreinterpretq_u32_u8(vqsubq_u8(vreinterpretq_u8_u32(demand), vreinterpretq_u8_u32(spare)));
}
GANS_INLINE uint32_t v_room(words a, words b, words c, words d) {
#define PACK(a, b) vqmovn_u16(vcombine_u16(vqmovn_u32(a), vqmovn_u32(b)))
    uint8x16_t bits = vceqzq_u8(vcombine_u8(PACK(a, b), PACK(c, d)));
#undef PACK
    bits = vandq_u8(bits, vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201ULL)));
    return vaddv_u8(vget_low_u8(bits)) | (uint32_t)vaddv_u8(vget_high_u8(bits)) << 8;
}

#else
#define GANS_VECTORS "scalar"
#define WORDS 1
typedef uint32_t words;
#define v_load(p) (*(const words *)(p))
#define v_store(p, a) (*(p) = (a))
#define v_spread(x) (x)
#define v_sub(a, b) ((a) - (b))
#define v_and(a, b) ((a) & (b))
#define v_or(a, b) ((a) | (b))
GANS_INLINE words v_lack(words demand, words spare, int wide) {
    words lacks = 0, lane = wide ? 0xFFFF : 0xFF;
    for (; lane; lane <<= wide ? 16 : 8) lacks |= (demand & lane) > (spare & lane);
    return lacks;
}
GANS_INLINE uint32_t v_room(words a, words b, words c, words d) { return !a | !b << 1 | !c << 2 | !d << 3; }
#endif

/* Bit t is set if slot t of these 32 has room for the demand. */
GANS_INLINE uint64_t gans_room(const uint32_t *slots, uint32_t demand, int wide) {
    words spread = v_spread(demand);
    uint32_t bits = 0;
    for (int t = 0; t < 32; t += 4 * WORDS) {
#define LACK(i) v_lack(spread, v_load(slots + t + i * WORDS), wide)
        bits |= v_room(LACK(0), LACK(1), LACK(2), LACK(3)) << t;
#undef LACK
    }
    return bits;
}

/* Sets 16 slots. */
GANS_INLINE void gans_fill(uint32_t *slots, uint32_t level) {
    for (int t = 0; t < 16; t += WORDS) v_store(slots + t, v_spread(level));
}

/* Masks for `gans_take`: row p has 8 empty words, then p full ones. */
#define FOUR(p, t) -((t) < p), -((t) + 1 < p), -((t) + 2 < p), -((t) + 3 < p)
#define ROW(p) {0, 0, 0, 0, 0, 0, 0, 0, FOUR(p, 0), FOUR(p, 4), FOUR(p, 8), FOUR(p, 12)}
#define ROWS(p) ROW(p), ROW(p + 1), ROW(p + 2), ROW(p + 3)
static const int32_t gans_busy[17][32] = {ROWS(0), ROWS(4), ROWS(8), ROWS(12), ROW(16)};
#undef ROWS
#undef ROW
#undef FOUR

/* Takes the demand from at most 16 slots, from `start` on. It loads and stores at multiples of 8 only,
 * as `gans_room` is called: a load across two recent stores would have to wait for both. */
GANS_INLINE void gans_take(uint32_t *slots, uint32_t demand, int64_t start, int64_t length) {
    const int32_t *busy = gans_busy[length] + 8 - (start & 7);
    words spread = v_spread(demand);
    slots += start & ~(int64_t)7;
    for (int t = 0; t < 24; t += WORDS) v_store(slots + t, v_sub(v_load(slots + t), v_and(spread, v_load(busy + t))));
}

/* The same in fewer steps, for callers with other work to do before they read these slots again. */
GANS_INLINE void gans_take_unaligned(uint32_t *slots, uint32_t demand, int64_t length) {
    const int32_t *busy = gans_busy[length] + 8;
    words spread = v_spread(demand), left[16 / WORDS];
    for (int t = 0; t < 16; t += WORDS) left[t / WORDS] = v_sub(v_load(slots + t), v_and(spread, v_load(busy + t)));
    for (int t = 0; t < 16; t += WORDS) v_store(slots + t, left[t / WORDS]);
}

/* A segment of breakpoints is a 64-bit word of fields, each with a guard bit on top that is set when
 * its resource is overloaded. Bit i is set if segment i of these 32 has no room for the demand. */
GANS_INLINE uint64_t gans_overloads(const uint64_t *used, uint64_t demand, uint64_t guards) {
    uint32_t room = 0;
#if defined(__AVX2__)
    words more = _mm256_set1_epi64x((int64_t)demand), tops = _mm256_set1_epi64x((int64_t)guards);
#define OVER(i) v_and(tops, _mm256_add_epi64(more, v_load(used + i)))
#define EIGHT(i) _mm256_permute4x64_epi64(_mm256_packs_epi32(OVER(i), OVER(i + 4)), 0xD8)
    room = v_room(EIGHT(0), EIGHT(8), EIGHT(16), EIGHT(24));
#undef EIGHT
#undef OVER
#elif defined(__SSE2__) || defined(_M_X64)
    words more = _mm_set1_epi64x((int64_t)demand), tops = _mm_set1_epi64x((int64_t)guards);
#define OVER(i) v_and(tops, _mm_add_epi64(more, v_load(used + i)))
#define FOUR(i) _mm_packs_epi32(OVER(i), OVER(i + 2))
    for (int i = 0; i < 32; i += 16) room |= v_room(FOUR(i), FOUR(i + 4), FOUR(i + 8), FOUR(i + 12)) << i;
#undef FOUR
#undef OVER
#else
    for (int i = 0; i < 32; i++) room |= (uint32_t)!((used[i] + demand) & guards) << i;
#endif
    return ~room;
}

/* The union of 16 words of bits from each of `count` rows, `offset` words in. */
GANS_INLINE void gans_unite(uint64_t *bits, const uint64_t **rows, int count, int64_t offset) {
#if WORDS == 1
    memset(bits, 0, 128);
    for (int row = 0; row < count; row++)
        for (int i = 0; i < 16; i++) bits[i] |= rows[row][offset + i];
#else
    for (int t = 0; t < 32; t += 4 * WORDS) {
        words a = v_spread(0), b = a, c = a, d = a;
        uint32_t *to = (uint32_t *)bits + t;
        for (int row = 0; row < count; row++) {
            const uint32_t *from = (const uint32_t *)(rows[row] + offset) + t;
            a = v_or(a, v_load(from)), b = v_or(b, v_load(from + WORDS));
            c = v_or(c, v_load(from + 2 * WORDS)), d = v_or(d, v_load(from + 3 * WORDS));
        }
        v_store(to, a), v_store(to + WORDS, b), v_store(to + 2 * WORDS, c), v_store(to + 3 * WORDS, d);
    }
#endif
}

/* Moves eight 64-bit values up by one place. */
GANS_INLINE void gans_move_up(void *values) {
    uint32_t *at = (uint32_t *)values;
#if WORDS == 1
    memmove(at + 2, at, 64);
#else
    for (int t = 16 - WORDS; t >= 0; t -= WORDS) v_store(at + t + 2, v_load(at + t));
#endif
}

/* to[i] = a[i] - b[i], for modules that are compiled without automatic vectors. */
GANS_INLINE void gans_subtract(int64_t *to, const int64_t *a, const int64_t *b, int64_t size) {
    int64_t i = 0;
#if defined(__AVX2__)
    for (; i + 4 <= size; i += 4) v_store(to + i, _mm256_sub_epi64(v_load(a + i), v_load(b + i)));
#endif
    for (; i < size; i++) to[i] = a[i] - b[i];
}

/* Replaces each count by the sum of those before it. */
GANS_INLINE void gans_running_sum(int32_t *counts, int64_t size) {
    int64_t i = 0;
    int32_t total = 0;
#if defined(__SSE2__) || defined(_M_X64)
    __m128i carried = _mm_setzero_si128();
    for (; i + 4 <= size; i += 4) {
        __m128i own = _mm_loadu_si128((__m128i *)(counts + i)), sums = _mm_add_epi32(own, _mm_slli_si128(own, 4));
        sums = _mm_add_epi32(sums, _mm_slli_si128(sums, 8));
        _mm_storeu_si128((__m128i *)(counts + i), _mm_add_epi32(carried, _mm_sub_epi32(sums, own)));
        carried = _mm_add_epi32(carried, _mm_shuffle_epi32(sums, 0xFF));
    }
    total = _mm_cvtsi128_si32(carried);
#endif
    for (; i < size; i++) total += counts[i], counts[i] = total - counts[i];
}

/* The sum of |a[i] - b[i]| over `size` bytes, a multiple of 32. */
GANS_INLINE int gans_distance(const uint8_t *a, const uint8_t *b, int size) {
#if defined(__SSE2__) || defined(_M_X64)
    __m128i sum = _mm_setzero_si128();
#define GAP(i) _mm_sad_epu8(_mm_loadu_si128((const __m128i *)(a + i)), _mm_loadu_si128((const __m128i *)(b + i)))
    for (int i = 0; i < size; i += 32) sum = _mm_add_epi64(sum, _mm_add_epi64(GAP(i), GAP(i + 16)));
#undef GAP
    return _mm_cvtsi128_si32(_mm_add_epi64(sum, _mm_srli_si128(sum, 8)));
#elif defined(GANS_NEON)
    uint32x4_t sum = vdupq_n_u32(0);
    for (int i = 0; i < size; i += 16) sum = vpadalq_u16(sum, vpaddlq_u8(vabdq_u8(vld1q_u8(a + i), vld1q_u8(b + i))));
    return (int)vaddvq_u32(sum);
#else
    int sum = 0;
    for (int i = 0; i < size; i++) sum += a[i] > b[i] ? a[i] - b[i] : b[i] - a[i];
    return sum;
#endif
}

#endif
