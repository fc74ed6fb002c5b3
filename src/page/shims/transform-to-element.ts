import { define } from './define.js';

define(SVGElement.prototype, 'getTransformToElement', function (this: SVGGraphicsElement, other: SVGGraphicsElement) {
  return other
    .getScreenCTM()
    ?.inverse()
    .multiply(this.getScreenCTM() ?? undefined);
});
