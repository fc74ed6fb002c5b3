/* Signal: draws words as turning rings of Morse code. MIT licence. */
(function () {
  'use strict';

  var SVG = 'http://www.w3.org/2000/svg';
  var UNIT = 3.6;
  var MORSE = ('.- -... -.-. -.. . ..-. --. .... .. .--- -.- .-.. -- ' +
    '-. --- .--. --.- .-. ... - ..- ...- .-- -..- -.-- --..').split(' ');

  // Alternating marks and silences for a word in capitals, in Morse units.
  function timing(word) {
    var units = [];
    word.split('').forEach(function (letter) {
      MORSE[letter.charCodeAt(0) - 65].split('').forEach(function (mark) {
        units.push(mark === '.' ? 1 : 3, 1);
      });
      units[units.length - 1] = 3;
    });
    units[units.length - 1] = 7;
    return units;
  }

  function Dial(parent, x, y) {
    this.parent = parent;
    this.x = x;
    this.y = y;
    this.rings = [];
  }

  Dial.prototype.circle = function (attributes) {
    var circle = document.createElementNS(SVG, 'circle');
    circle.setAttribute('cx', this.x);
    circle.setAttribute('cy', this.y);
    circle.setAttribute('fill', 'none');
    Object.keys(attributes).forEach(function (name) {
      circle.setAttribute(name, attributes[name]);
    });
    return this.parent.appendChild(circle);
  };

  // The word repeats a whole number of times, so the ring closes without a seam.
  Dial.prototype.ring = function (word, options) {
    var units = timing(word);
    var total = units.reduce(function (sum, length) { return sum + length; });
    var girth = 2 * Math.PI * options.radius;
    var unit = girth / (total * Math.max(1, Math.round(girth / (total * UNIT))));

    this.circle({ r: options.radius + 14, stroke: options.color, 'stroke-width': 0.5, opacity: 0.3 });
    this.rings.push({
      speed: options.speed,
      element: this.circle({
        r: options.radius,
        stroke: options.color,
        opacity: options.opacity,
        'stroke-width': options.weight,
        'stroke-dasharray': units.map(function (length) { return (length * unit).toFixed(3); }).join(' ')
      })
    });
  };

  Dial.prototype.play = function () {
    var dial = this;
    var start = Date.now();
    setInterval(function () {
      var seconds = (Date.now() - start) / 1000;
      dial.rings.forEach(function (ring) {
        var turn = [(ring.speed * seconds).toFixed(2), dial.x, dial.y];
        ring.element.setAttribute('transform', 'rotate(' + turn.join(' ') + ')');
      });
    }, 40);
  };

  window.Signal = { Dial: Dial };
})();
