#include "shader_jit/math/linear_algebra.h"

namespace tuff::math {
namespace {

// The determinant of what is left without one column and one row. The Builder shares what several have in common.
Value minorOf(const Values& matrix, size_t size, size_t column, size_t row) {
  Values rest;
  for (size_t i = 0; i < matrix.size(); ++i) {
    if (i / size != column && i % size != row) rest.push_back(matrix[i]);
  }
  return determinant(rest, size - 1);
}

// Neither product is fused, so that equal ones cancel: the cross product of a vector with itself is zero.
Value differenceOfProducts(Value a, Value b, Value c, Value d) {
  const Exact exact(a);
  return a * b - c * d;
}

}  // namespace

Value dot(const Values& a, const Values& b) {
  Value sum = a[0] * b[0];
  for (size_t i = 1; i < a.size(); ++i) sum = sum + a[i] * b[i];
  return sum;
}

Values scale(Values vector, Value factor) {
  for (Value& component : vector) component = component * factor;
  return vector;
}

Value length(const Values& x) { return x.size() == 1 ? abs(x[0]) : sqrt(dot(x, x)); }

Value distance(const Values& a, const Values& b) {
  Values difference;
  for (size_t i = 0; i < a.size(); ++i) difference.push_back(a[i] - b[i]);
  return length(difference);
}

Values normalize(const Values& x) { return x.size() == 1 ? Values{sign(x[0])} : scale(x, inverseSqrt(dot(x, x))); }

Values cross(const Values& a, const Values& b) {
  return {differenceOfProducts(a[1], b[2], b[1], a[2]), differenceOfProducts(a[2], b[0], b[2], a[0]),
          differenceOfProducts(a[0], b[1], b[0], a[1])};
}

Values faceForward(Values normal, const Values& incident, const Values& reference) {
  const Value faces = dot(reference, incident) < 0;
  for (Value& component : normal) component = select(faces, component, -component);
  return normal;
}

Values reflect(Values incident, const Values& normal) {
  const Value twice = 2 * dot(normal, incident);
  for (size_t i = 0; i < normal.size(); ++i) incident[i] = incident[i] - twice * normal[i];
  return incident;
}

Values refract(Values incident, const Values& normal, Value eta) {
  const Value cosine = dot(normal, incident);
  const Value k = 1 - eta * eta * (1 - cosine * cosine);
  const Value along = eta * cosine + sqrt(k);
  for (size_t i = 0; i < normal.size(); ++i) incident[i] = select(k < 0, 0, eta * incident[i] - along * normal[i]);
  return incident;
}

Values multiply(const Values& a, const Values& b, size_t inner) {
  const Values rows = transpose(a, inner);
  const size_t step = inner;
  Values product;
  for (auto column = b.begin(); column != b.end(); column += step) {
    for (auto row = rows.begin(); row != rows.end(); row += step) {
      product.push_back(dot(Values(row, row + step), Values(column, column + step)));
    }
  }
  return product;
}

Values transpose(const Values& matrix, size_t columns) {
  const size_t rows = matrix.size() / columns;
  Values result;
  for (size_t i = 0; i < matrix.size(); ++i) result.push_back(matrix[i % columns * rows + i / columns]);
  return result;
}

Value determinant(const Values& matrix, size_t size) {
  if (size == 1) return matrix[0];
  if (size == 2) return differenceOfProducts(matrix[0], matrix[3], matrix[2], matrix[1]);
  Value sum = matrix[0] * minorOf(matrix, size, 0, 0);
  for (size_t row = 1; row < size; ++row) {
    const Value term = matrix[row] * minorOf(matrix, size, 0, row);
    sum = row % 2 == 0 ? sum + term : sum - term;
  }
  return sum;
}

Values inverse(const Values& matrix, size_t size) {
  const Value reciprocal = 1 / determinant(matrix, size);
  Values result;
  for (size_t column = 0; column < size; ++column) {
    for (size_t row = 0; row < size; ++row) {
      result.push_back(minorOf(matrix, size, row, column) * ((row + column) % 2 == 0 ? reciprocal : -reciprocal));
    }
  }
  return result;
}

}  // namespace tuff::math
