/* global Signal */
(function () {
  'use strict';

  var words = document.getElementById('message').textContent.split(' ');
  var dial = new Signal.Dial(document.getElementById('figure'), 500, 290);

  // The words leave the lamp in order, and each is fainter than the one before.
  words.forEach(function (word, index) {
    dial.ring(word, {
      radius: 40 + index * 28,
      weight: 15 - index * 1.8,
      color: index === 3 ? '#f0553a' : '#e9d9ae',
      opacity: 1 - index * 0.07,
      speed: (index % 2 ? -1 : 1) * (14 - index * 1.5)
    });
  });
  dial.play();
})();
