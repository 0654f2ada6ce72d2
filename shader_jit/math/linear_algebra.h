// Vectors and matrices of floats of any width. A matrix is its columns, one after another.
#pragma once

#include "shader_jit/math/floats.h"

namespace tuff::math {

Value dot(const Values& a, const Values& b);
Values scale(Values vector, Value factor);
Value length(const Values& x);
Value distance(const Values& a, const Values& b);
Values normalize(const Values& x);
Values cross(const Values& a, const Values& b);
Values faceForward(Values normal, const Values& incident, const Values& reference);
Values reflect(Values incident, const Values& normal);
Values refract(Values incident, const Values& normal, Value eta);

// `inner` is the number of a's columns and of b's rows. A vector is one row on the left, and one column on the right.
Values multiply(const Values& a, const Values& b, size_t inner);
Values transpose(const Values& matrix, size_t columns);

// Of a matrix with `size` rows and columns.
Value determinant(const Values& matrix, size_t size);
Values inverse(const Values& matrix, size_t size);

}  // namespace tuff::math
